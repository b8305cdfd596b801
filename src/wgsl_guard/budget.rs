//! Bounds the work of a user's shader. Some systems, such as macOS, never stop a shader that does not end.
//!
//! Work is counted in tokens, with each call counted as the function that it calls. WGSL has no recursion, so only
//! loops can repeat work: every iteration takes its loop's size from one budget, and the rest is bounded beforehand.
//! The memory of variables is added up in the same way.

use std::collections::BTreeMap;
use std::ops::Range;

use super::Fault;
use super::memory::{MOST_BYTES, declared_bytes, too_large};
use super::tokens::{Token, block_after, join};

/// What all the loops of one sample may spend. A token is very roughly an operation, so two million samples that all
/// run out take a GPU of one TFLOPS about half a second.
pub(super) const LOOP_BUDGET: u32 = 1 << 18;
/// For the branch and the guard. It also keeps the iterations far below the 65,535 at which lavapipe ends a loop.
const ITERATION_COST: u32 = 16;
/// An array that is declared in a loop is filled anew each time, about a vector for each operation.
const BYTES_A_TOKEN: u32 = 16;
/// Of a function with its calls inlined, as a GPU's compiler builds it.
const MOST_INLINED_TOKENS: u32 = 1 << 16;

/// Guards each loop in `texts`, which are the tokens' spellings. Returns WGSL that declares what the guards use.
/// All new names start with `prefix`.
pub(super) fn enforce(tokens: &[Token], texts: &mut [String], prefix: &str) -> Result<String, Fault> {
    let mut sizes = Sizes::new(tokens)?;
    // The sum stops just past the budget, so that it can never wrap around.
    let mut declarations = format!(
        "var<private> {prefix}spent: u32;
fn {prefix}runs_out(cost: u32) -> bool {{
    {prefix}spent = min({prefix}spent + cost, {LOOP_BUDGET}u + 1u);
    return {prefix}spent > {LOOP_BUDGET}u;
}}
"
    );
    for start in function_starts(tokens) {
        sizes.of_function(start)?;
        let (open, close) = block_after(tokens, start);
        // A `break` could run off the end of a function that returns from within its loop, which does not compile.
        let mut leave = "return;".to_owned();
        if let Some(arrow) =
            (start + 1..open).find(|&index| tokens[index - 1].text == "-" && tokens[index].text == ">")
        {
            // Through an alias, since a local name may hide the type's.
            let result = join(&tokens[arrow + 1..open], &texts[arrow + 1..open]).replace('\n', " ");
            declarations += &format!("alias {prefix}result{start} = {};\n", result.trim());
            leave = format!("var {prefix}zero: {prefix}result{start}; return {prefix}zero;");
        }
        let mut continuing_until = 0;
        for index in open..close {
            match tokens[index].text {
                "continuing" => continuing_until = continuing_until.max(block_after(tokens, index).1),
                "for" | "while" | "loop" => {
                    let (body, end) = block_after(tokens, index);
                    let size = sizes.of(index..end, 0)?;
                    let cost = ITERATION_COST + size.tokens + size.bytes / BYTES_A_TOKEN;
                    // A `continuing` block may not return, so its loops cannot either.
                    let leave = if index < continuing_until { "break;" } else { &leave };
                    if let Some(brace) = texts.get_mut(body) {
                        *brace += &format!(" if {prefix}runs_out({cost}u) {{ {leave} }}");
                    }
                }
                _ => {}
            }
        }
    }
    Ok(declarations)
}

/// The index of each `fn` that a name follows.
fn function_starts<'a>(tokens: &'a [Token]) -> impl Iterator<Item = usize> + 'a {
    (0..tokens.len().saturating_sub(1))
        .filter(|&index| tokens[index].text == "fn" && tokens[index].depth == 0)
}

#[derive(Clone, Copy, PartialEq)]
struct Size {
    tokens: u32,
    /// Of the variables and the parameters.
    bytes: u32,
}

/// Measures code, with calls inlined.
struct Sizes<'a> {
    tokens: &'a [Token<'a>],
    declared_bytes: Vec<u32>,
    starts: BTreeMap<&'a str, usize>,
    /// By a function's start. It is `None` while that function is being counted.
    known: BTreeMap<usize, Option<Size>>,
}

impl<'a> Sizes<'a> {
    fn new(tokens: &'a [Token<'a>]) -> Result<Self, Fault> {
        let mut starts = BTreeMap::new();
        function_starts(tokens).for_each(|start| _ = starts.insert(tokens[start + 1].text, start));
        Ok(Self { tokens, declared_bytes: declared_bytes(tokens)?, starts, known: BTreeMap::new() })
    }

    fn of_function(&mut self, start: usize) -> Result<Size, Fault> {
        if let Some(&Some(size)) = self.known.get(&start) {
            return Ok(size);
        }
        self.known.insert(start, None);
        let (open, close) = block_after(self.tokens, start);
        let size = self.of(open..close, self.declared_bytes[start..open].iter().sum())?;
        self.known.insert(start, Some(size));
        Ok(size)
    }

    /// It starts from the `bytes` of the parameters.
    fn of(&mut self, range: Range<usize>, bytes: u32) -> Result<Size, Fault> {
        let (tokens, mut size) = (self.tokens, Size { tokens: range.len() as u32, bytes });
        for index in range {
            let (name, is_call) =
                (&tokens[index], tokens.get(index + 1).is_some_and(|next| next.text == "("));
            // After a missing brace, the next declaration seems to be part of this body.
            let is_call = is_call && !["fn", "@"].contains(&tokens[index - 1].text);
            size.bytes += self.declared_bytes[index];
            if let Some(&callee) = self.starts.get(name.text).filter(|_| is_call) {
                if self.known.get(&callee) == Some(&None) {
                    return Err(Fault::at(
                        name,
                        format!("\"{}\" is called from within itself, and WGSL has no recursion", name.text),
                    ));
                }
                let called = self.of_function(callee)?;
                size = Size { tokens: size.tokens + called.tokens, bytes: size.bytes + called.bytes };
            }
            if size.bytes > MOST_BYTES {
                let subject = "with its calls inlined, this function's variables take";
                return Err(too_large(name, subject, size.bytes.into()));
            }
            if size.tokens > MOST_INLINED_TOKENS {
                return Err(Fault::at(
                    name,
                    format!(
                        "with its calls inlined, this function has over {MOST_INLINED_TOKENS} tokens, so it needs fewer calls or a loop"
                    ),
                ));
            }
        }
        Ok(size)
    }
}
