//! Works out how much memory the arrays of a user's shader take. Every sample has a copy of its own, so a large one
//! can exhaust the machine. It reads tokens, and so gives the same answer on the page, whatever the browser.

use std::collections::BTreeMap;
use std::rc::Rc;

use super::Fault;
use super::declarations::{Declaration, Declarations};
use super::lengths::Lengths;
use super::tokens::{Token, block_after, closing, text_at};

/// Of one type, of all constants together, and of a function's variables with its calls inlined.
pub(super) const MOST_BYTES: u32 = 1 << 14;
/// A struct up to this size that holds no array is not counted, just as a matrix is not.
const SMALL_STRUCT_BYTES: u64 = 256;
const POINT_BYTES: u64 = 128;
/// Also stands for any value whose type is not worked out, such as the result of a built-in function.
const VECTOR_BYTES: u64 = 16;
const SCALAR_BYTES: u64 = 4;
/// Of types and of values within each other. It keeps the stack small, and ends a cycle.
const MOST_DEPTH: u32 = 128;

/// For each token: the bytes of the local variable or parameter that it declares, or 0.
pub(super) fn declared_bytes(tokens: &[Token]) -> Result<Vec<u32>, Fault> {
    let declarations = &Declarations::new(tokens);
    let mut types =
        Types { declarations, lengths: Lengths::new(declarations), known: BTreeMap::new(), depth: 0 };
    let (mut bytes, mut constants) = (vec![0; tokens.len()], 0);
    for declaration in &declarations.all {
        let (own, name) = (types.declared(declaration)?.counted_bytes(), &tokens[declaration.name]);
        match declaration.keyword {
            "alias" | "struct" | "fn" => {}
            "const" if name.depth == 0 => constants += own,
            _ => bytes[declaration.name] = own,
        }
        if constants > MOST_BYTES {
            return Err(too_large(name, "the constants take", constants.into()));
        }
    }
    // An array need not be given a name.
    for index in (0..tokens.len()).filter(|&index| tokens[index].text == "array") {
        types.of_value(&mut { index })?;
    }
    Ok(bytes)
}

pub(super) fn too_large(token: &Token, subject: &str, bytes: u64) -> Fault {
    Fault::at(
        token,
        format!(
            "{subject} {bytes} bytes, and the limit is {MOST_BYTES}, so it needs smaller or fewer arrays"
        ),
    )
}

#[derive(Clone, Default)]
struct Type<'a> {
    /// At most [`MOST_BYTES`].
    bytes: u64,
    holds_array: bool,
    /// If so, the other fields describe what it points to.
    is_pointer: bool,
    /// A struct's members, or under the name `[` an array's element.
    parts: Rc<[(&'a str, Type<'a>)]>,
}

impl<'a> Type<'a> {
    fn plain(bytes: u64) -> Self {
        Self { bytes, ..Self::default() }
    }

    fn array(element: Self, length: u64) -> Self {
        let bytes = element.bytes.saturating_mul(length);
        Self { bytes, holds_array: true, is_pointer: false, parts: [("[", element)].into() }
    }

    /// `None` unless `name` is a scalar, a vector, a matrix or `Point`.
    fn built_in(name: &str) -> Option<Self> {
        // Three components are padded to four.
        let vector = |digit: &u8| if *digit == b'2' { VECTOR_BYTES / 2 } else { VECTOR_BYTES };
        Some(Self::plain(match name.as_bytes() {
            b"bool" | b"f16" | b"f32" | b"i32" | b"u32" => SCALAR_BYTES,
            [b'v', b'e', b'c', rows @ b'2'..=b'4', ..] => vector(rows),
            [b'm', b'a', b't', columns @ b'2'..=b'4', b'x', rows, ..] => {
                u64::from(columns - b'0') * vector(rows)
            }
            b"Point" => POINT_BYTES,
            _ => return None,
        }))
    }

    fn part(&self, name: &str) -> Self {
        let part = self.parts.iter().find(|(own, _)| *own == name);
        part.map_or(Self::plain(self.bytes.min(VECTOR_BYTES)), |(_, part)| part.clone())
    }

    fn counted_bytes(&self) -> u32 {
        let counts = !self.is_pointer && (self.holds_array || self.bytes > SMALL_STRUCT_BYTES);
        if counts { self.bytes as u32 } else { 0 }
    }
}

/// Infers just enough of the types. No operator takes an array or a struct, so a value's first operand tells whether it
/// is one. What is not valid WGSL passes as a vector, and is left to the compiler.
struct Types<'a> {
    declarations: &'a Declarations<'a>,
    lengths: Lengths<'a>,
    /// By the index of the declared name.
    known: BTreeMap<usize, Type<'a>>,
    depth: u32,
}

impl<'a> Types<'a> {
    fn text(&self, index: usize) -> &'a str {
        text_at(self.declarations.tokens, index)
    }

    /// For a function, its result.
    fn declared(&mut self, declaration: &Declaration) -> Result<Type<'a>, Fault> {
        let (tokens, name) = (self.declarations.tokens, declaration.name);
        if let Some(known) = self.known.get(&name) {
            return Ok(known.clone());
        }
        let start = match declaration.keyword {
            "struct" => None,
            "fn" => Some(closing(tokens, name + 1) + 1)
                .filter(|&arrow| self.text(arrow) == "-")
                .map(|arrow| arrow + 2),
            _ if self.text(name + 1) == ":" => Some(name + 2),
            _ => self.declarations.initializer(declaration),
        };
        let found = match start {
            Some(mut start) => self.of_value(&mut start)?,
            None if declaration.keyword == "struct" => self.of_struct(name)?,
            None => Type::default(),
        };
        self.known.insert(name, found.clone());
        Ok(found)
    }

    fn of_struct(&mut self, name: usize) -> Result<Type<'a>, Fault> {
        let (open, close) = block_after(self.declarations.tokens, name);
        let mut parts = Vec::new();
        for colon in open..close {
            if self.text(colon) == ":" {
                parts.push((self.text(colon - 1), self.of_value(&mut (colon + 1))?));
            }
        }
        let bytes = parts.iter().map(|(_, part)| part.bytes).sum();
        let holds_array = parts.iter().any(|(_, part)| part.holds_array);
        self.bounded(
            name,
            "this struct takes",
            Type { bytes, holds_array, is_pointer: false, parts: parts.into() },
        )
    }

    /// Of the type, or of the value's first operand, that starts at `next`. It moves `next` past that.
    fn of_value(&mut self, next: &mut usize) -> Result<Type<'a>, Fault> {
        let (tokens, start) = (self.declarations.tokens, *next);
        let Some(token) = tokens.get(start) else { return Ok(Type::default()) };
        self.depth += 1;
        if self.depth > MOST_DEPTH {
            return Err(Fault::at(
                token,
                format!("this is defined by itself, or nested over {MOST_DEPTH} levels deep"),
            ));
        }
        *next += 1;
        let mut found = match (token.text, self.declarations.of(start)) {
            (sign @ ("&" | "*" | "-"), _) => Type { is_pointer: sign == "&", ..self.of_value(next)? },
            ("(", _) => {
                let inner = self.of_value(next)?;
                *next = closing(tokens, start) + 1;
                inner
            }
            (_, Some(declaration)) => self.declared(declaration)?,
            ("array", None) => self.of_array(next)?,
            // As in `ptr<function, T>`.
            ("ptr", None) => Type { is_pointer: true, ..self.of_value(&mut (start + 4))? },
            (name, None) => match Type::built_in(name) {
                Some(found) if self.text(*next) == "<" => {
                    *next += 3;
                    found
                }
                Some(found) => found,
                None if name.starts_with(|first: char| first.is_ascii_digit() || first == '.') => {
                    Type::plain(SCALAR_BYTES)
                }
                None => Type::plain(VECTOR_BYTES),
            },
        };
        loop {
            (found, *next) = match self.text(*next) {
                "(" => (found, closing(tokens, *next) + 1),
                "[" => (found.part("["), closing(tokens, *next) + 1),
                "." => (found.part(self.text(*next + 1)), *next + 2),
                _ => break,
            };
        }
        self.depth -= 1;
        Ok(found)
    }

    /// From after the word `array`.
    fn of_array(&mut self, next: &mut usize) -> Result<Type<'a>, Fault> {
        let (tokens, word) = (self.declarations.tokens, *next - 1);
        let array = match self.text(*next) {
            "(" => Type::array(self.of_value(&mut (*next + 1))?, count_arguments(tokens, *next)),
            "<" => {
                *next += 1;
                let element = self.of_value(next)?;
                let length;
                (length, *next) = self.lengths.at(*next + 1).ok_or_else(|| unknown_length(&tokens[word]))?;
                Type::array(element, length)
            }
            _ => Type::default(),
        };
        self.bounded(word, "this array takes", array)
    }

    fn bounded(&self, index: usize, subject: &str, found: Type<'a>) -> Result<Type<'a>, Fault> {
        if found.bytes > MOST_BYTES.into() {
            return Err(too_large(&self.declarations.tokens[index], subject, found.bytes));
        }
        Ok(found)
    }
}

/// Of the call whose `(` is at `open`.
fn count_arguments(tokens: &[Token], open: usize) -> u64 {
    let (mut count, mut index, close) = (1, open + 1, closing(tokens, open));
    while index + 1 < close {
        match tokens[index].text {
            "," => count += 1,
            "(" | "[" => index = closing(tokens, index),
            // The comma of an array's type parts no arguments.
            "array" if tokens[index + 1].text == "<" => {
                index = (index..close)
                    .find(|&later| tokens[later].text == ">" && text_at(tokens, later + 1) == "(")
                    .unwrap_or(close);
            }
            _ => {}
        }
        index += 1;
    }
    count
}

fn unknown_length(array: &Token) -> Fault {
    let cause = "this array's memory cannot be checked, so it needs a length that is a number, or arithmetic on numbers and constants";
    Fault::at(array, cause.into())
}

#[cfg(test)]
mod tests {
    use super::super::Prepared;
    use crate::error::Error;

    /// The message, if the shader is refused. Its `body` is on line 2.
    fn refusal(declarations: &str, body: &str) -> Option<String> {
        let source = format!("{declarations}\nfn shade(at: Point) -> vec3f {{ {body} return at.light; }}");
        Prepared::new(&source).err().map(|fault| Error::from(fault).to_string())
    }

    #[test]
    fn a_type_past_the_limit_is_refused_with_its_size() {
        for (declarations, body, bytes) in [
            ("", "var a: array<vec4f, 100000000>;", 1_600_000_000),
            ("", "var<function> a: array<vec3<f32>, 2000,>;", 32_000),
            ("", "var a: array<array<f32, 100>, 100>;", 40_000),
            ("", "_ = array<mat4x3f, 0x200u>()[0];", 32_768),
            ("", "var a = array<Point, 200>();", 25_600),
            (
                "alias Row = array<Cell, N>; alias Cell = vec2u; const N = 64;",
                "var a: array<Row, N>;",
                32_768,
            ),
            ("struct A { a: array<f32, 4000>, b: B } struct B { @size(8) b: array<f32, 1000> }", "", 20_000),
            ("const N = 1;", "{ const N = 5000; var a: array<f32, N>; }", 20_000),
            ("const N = 5000;", "{ const N = 1; } for (var N = 0;;) {} var a: array<f32, N>;", 20_000),
            (
                "",
                "let a = array(1, 2, 3, 4,); let b = array(a, a, a, a); let c = array(b, b, b, b, b); let e = array(c, c, c, c, c, c, c, c); let f = array(e, e, e, e, e, e, e);",
                17_920,
            ),
            ("", "_ = array(array<f32, 3000>(), array<f32, 3000>());", 24_000),
        ] {
            let message = refusal(declarations, body).expect(body);
            assert!(
                message.contains(&format!("takes {bytes} bytes, and the limit is 16384")),
                "{body}: {message}"
            );
        }
    }

    #[test]
    fn a_length_is_evaluated_as_wgsl_does() {
        let constants = "const R = 2 * HALF + 1; const HALF: u32 = 50; const SIZE = vec2<u32>(100, 60); const F: f32 = 5;";
        for (length, expected) in [
            ("R * R", 10_201),
            ("1 << 13", 8192),
            ("(100000 >> 4u) - 1 - 1", 6248),
            ("7 / 2 * 2000 + 7 % 4", 6003),
            ("SIZE.x * SIZE.y", 6000),
            ("i32(F / 2 * 2e3)", 5000),
            ("u32(ceil(pow(2., 12.5)))", 5793),
            ("max(-3, 4096 | 1)", 4097),
            ("u32(.5e+4f)", 5000),
        ] {
            let message = refusal(constants, &format!("var a: array<f32, {length}>;")).expect(length);
            assert!(
                message.contains(&format!("line 2: this array takes {} bytes", 4 * expected)),
                "{length}: {message}"
            );
        }
        for length in ["MISSING", "0u - 1u", "1 / 0", "countOneBits(7)", &"(".repeat(9000)] {
            let message = refusal("", &format!("var a: array<f32, {length}>;")).expect(length);
            assert!(message.contains("cannot be checked"), "{length}: {message}");
        }
        assert!(refusal("const A = A + A;", "var a: array<f32, A>;").unwrap().contains("defined by itself"));
    }

    #[test]
    fn variables_add_up_with_their_copies_and_calls() {
        let declarations = "alias Big = array<f32, 1500>; struct Two { small: f32, big: Big } const TABLE = Big(); \
            fn make() -> Big { return TABLE; } fn own() { var a: Big; } fn take(a: Big) {}";
        for body in [
            "var a: Big; var b: Big; var c: Big;",
            "var a: Big; var b = a; let c = (b);",
            "var a: Two; let p = &a.big; var b = *p; var c = a.big;",
            "var a = make(); var b = TABLE; const c = Big();",
            "own(); own(); own();",
            "var a: Big; take(a); take(a);",
        ] {
            let message = refusal(declarations, body).expect(body);
            assert!(
                message.contains("line 2: with its calls inlined, this function's variables take 1800"),
                "{body}: {message}"
            );
        }
        assert!(
            refusal(&format!("{declarations} const B = TABLE; const C = B;"), "")
                .unwrap()
                .contains("constants take 18000")
        );
        assert!(refusal("var<private> a: array<f32, 9>;", "").unwrap().contains("nothing with \"var\""));
    }

    #[test]
    fn elements_pointers_and_lookups_in_a_table_take_nothing_more() {
        let declarations = "const TABLE = array<u32, 4096>(); struct Hit { at: vec3f, by: Point }
            fn hash(i: u32) -> u32 { let hit = Hit(); let found = TABLE[i]; return found; }
            fn first(a: ptr<function, array<vec4f, 1024>>) -> vec4f { let own = (*a)[0]; return own; }";
        let body = format!(
            "var a: array<vec4f, 1024>; let p = &a; let b = a[1]; let array = 1; {}",
            "_ = hash(u32(first(p).x));".repeat(200)
        );
        assert_eq!(refusal(declarations, &body), None);
    }

    #[test]
    fn every_part_of_a_shader_gives_an_answer() {
        let source = "struct S { a: array<S, 2>, b: T } alias T = array<vec2<f32>, (N >> 1)>; const N = vec2(4).x; \
            fn f(p: ptr<function, T>) -> T { for (var<function> i = array(array<f32, 1>(), 2)[0];;) { let q = &(*p)[1.5e-1]; } }";
        let words = Vec::from_iter(source.split_inclusive(|letter: char| !letter.is_alphanumeric()));
        let parts = (0..words.len()).flat_map(|start| (start..words.len()).map(move |end| start..=end));
        let refused = parts.filter(|part| Prepared::new(&words[part.clone()].concat()).is_err()).count();
        assert!(
            refused > 0 && refusal("struct S { a: array<S, 2> }", "").unwrap().contains("defined by itself")
        );
    }
}
