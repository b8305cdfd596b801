//! Evaluates the constant expression that gives an array its length. A browser's compiler does not tell its result.

use std::collections::BTreeMap;

use super::declarations::Declarations;
use super::tokens::text_at;

/// Of brackets and of constants within each other. It keeps the stack small, and ends a cycle.
const MOST_DEPTH: u32 = 128;

#[derive(Clone, Copy)]
struct Number {
    value: f64,
    kind: Kind,
}

/// An operation has the last of its operands' kinds.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Kind {
    Signed,
    Unsigned,
    Float,
}

impl Number {
    /// `None` where WGSL would fail, or wrap around.
    fn new(value: f64, kind: Kind) -> Option<Self> {
        let value = if kind == Kind::Float { value } else { value.trunc() };
        (value.is_finite() && (kind != Kind::Unsigned || value >= 0.0)).then_some(Self { value, kind })
    }

    /// As the scalar type of this name. Any other name leaves it as it is.
    fn converted(self, name: &str) -> Option<Self> {
        let kinds = [("i32", Kind::Signed), ("u32", Kind::Unsigned), ("f32", Kind::Float)];
        Self::new(self.value, kinds.iter().find(|(own, _)| *own == name).map_or(self.kind, |(_, kind)| *kind))
    }
}

pub(super) struct Lengths<'a> {
    declarations: &'a Declarations<'a>,
    /// By the index of a constant's name: its components, of which a scalar has one.
    known: BTreeMap<usize, Vec<Number>>,
    next: usize,
    depth: u32,
}

impl<'a> Lengths<'a> {
    pub fn new(declarations: &'a Declarations<'a>) -> Self {
        Self { declarations, known: BTreeMap::new(), next: 0, depth: 0 }
    }

    /// The length that starts at `start`, and the index after the `>` that ends its type.
    pub fn at(&mut self, start: usize) -> Option<(u64, usize)> {
        (self.next, self.depth) = (start, 0);
        let length = self.expression(0)?.value as u64;
        self.skip(",");
        self.skip(">").then_some((length, self.next))
    }

    fn peek(&self, ahead: usize) -> &'a str {
        text_at(self.declarations.tokens, self.next + ahead)
    }

    fn take(&mut self) -> &'a str {
        self.next += 1;
        text_at(self.declarations.tokens, self.next - 1)
    }

    fn skip(&mut self, text: &str) -> bool {
        let is_next = self.peek(0) == text;
        self.next += usize::from(is_next);
        is_next
    }

    /// It ends before an operator whose precedence is below `least`.
    fn expression(&mut self, least: u8) -> Option<Number> {
        let mut left = self.operand()?;
        loop {
            let (precedence, tokens, operation): (u8, usize, fn(f64, f64) -> f64) =
                match (self.peek(0), self.peek(1)) {
                    ("*", _) => (2, 1, |a, b| a * b),
                    ("/", _) => (2, 1, |a, b| a / b),
                    ("%", _) => (2, 1, |a, b| a % b),
                    ("+", _) => (1, 1, |a, b| a + b),
                    ("-", _) => (1, 1, |a, b| a - b),
                    ("<", "<") => (0, 2, |a, b| a * b.exp2()),
                    // Outside brackets, these close two types.
                    (">", ">") if self.depth > 0 => (0, 2, |a, b| (a / b.exp2()).floor()),
                    ("&", _) => (0, 1, |a, b| (a as i64 & b as i64) as f64),
                    ("|", _) => (0, 1, |a, b| (a as i64 | b as i64) as f64),
                    ("^", _) => (0, 1, |a, b| (a as i64 ^ b as i64) as f64),
                    _ => return Some(left),
                };
            if precedence < least {
                return Some(left);
            }
            self.next += tokens;
            let right = self.expression(precedence + 1)?;
            left = Number::new(operation(left.value, right.value), left.kind.max(right.kind))?;
        }
    }

    fn operand(&mut self) -> Option<Number> {
        self.depth += 1;
        if self.depth > MOST_DEPTH {
            return None;
        }
        let number = match self.take() {
            "-" => self.operand().and_then(|number| Number::new(-number.value, number.kind)),
            "(" => self.expression(0).filter(|_| self.skip(")")),
            text if text.starts_with(|first: char| first.is_ascii_digit() || first == '.') => {
                self.literal(text)
            }
            name if self.skip("(") => builtin(name, &self.arguments()?),
            _ => self.constant(),
        };
        self.depth -= 1;
        number
    }

    /// A float comes as several tokens.
    fn literal(&mut self, first: &str) -> Option<Number> {
        let mut text = first.to_ascii_lowercase();
        let kind = if text.ends_with('u') { Kind::Unsigned } else { Kind::Signed };
        if let Some(digits) = text.strip_prefix("0x") {
            return Number::new(
                u64::from_str_radix(digits.trim_end_matches(['u', 'i']), 16).ok()? as f64,
                kind,
            );
        }
        while self.peek(0) == "."
            || (text.ends_with('e') && matches!(self.peek(0), "+" | "-"))
            || (text.ends_with(['.', '+', '-']) && self.peek(0).starts_with(char::is_alphanumeric))
        {
            text += &self.take().to_ascii_lowercase();
        }
        let kind = if text.contains(['.', 'e', 'f']) { Kind::Float } else { kind };
        Number::new(text.trim_end_matches(['u', 'i', 'f']).parse().ok()?, kind)
    }

    /// From after the `(`.
    fn arguments(&mut self) -> Option<Vec<Number>> {
        let mut arguments = Vec::new();
        while !self.skip(")") {
            arguments.push(self.expression(0)?);
            self.skip(",");
        }
        Some(arguments)
    }

    /// The one whose name was just taken, or its component that follows.
    fn constant(&mut self) -> Option<Number> {
        let declarations = self.declarations;
        let declaration = declarations.of(self.next - 1).filter(|own| own.keyword == "const")?;
        if !self.known.contains_key(&declaration.name) {
            let resume = std::mem::replace(&mut self.next, declarations.initializer(declaration)?);
            let components = if self.peek(0).starts_with("vec") {
                self.next += if self.peek(1) == "<" { 5 } else { 2 };
                self.arguments()?
            } else {
                let declared_type = text_at(declarations.tokens, declaration.name + 2);
                vec![self.expression(0)?.converted(declared_type)?]
            };
            self.skip(";").then_some(())?;
            self.known.insert(declaration.name, components);
            self.next = resume;
        }
        let component = if self.skip(".") { self.take() } else { "x" };
        let component = ["x", "y", "z", "w"].iter().position(|own| *own == component)?;
        let components = &self.known[&declaration.name];
        components.get(component).or(components.first()).copied()
    }
}

fn builtin(name: &str, arguments: &[Number]) -> Option<Number> {
    let value = match (name, &Vec::from_iter(arguments.iter().map(|number| number.value))[..]) {
        ("i32" | "u32" | "f32", [_]) => return arguments[0].converted(name),
        ("abs", [x]) => x.abs(),
        ("ceil", [x]) => x.ceil(),
        ("floor", [x]) => x.floor(),
        ("round", [x]) => x.round_ties_even(),
        ("sqrt", [x]) => return Number::new(x.sqrt(), Kind::Float),
        ("pow", [x, y]) => return Number::new(x.powf(*y), Kind::Float),
        ("min", [x, y]) => x.min(*y),
        ("max", [x, y]) => x.max(*y),
        ("clamp", [x, low, high]) => x.max(*low).min(*high),
        _ => return None,
    };
    Number::new(value, arguments.iter().map(|number| number.kind).max()?)
}
