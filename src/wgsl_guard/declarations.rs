//! Finds what each name in a user's shader stands for, by WGSL's rules of scope.

use std::ops::Range;

use super::tokens::{Token, block_after, closing, text_at};

pub(super) struct Declaration<'a> {
    /// Such as `var` or `struct`. A parameter has none.
    pub keyword: &'a str,
    /// The index of its name.
    pub name: usize,
    scope: Range<usize>,
}

pub(super) struct Declarations<'a> {
    pub tokens: &'a [Token<'a>],
    pub all: Vec<Declaration<'a>>,
}

impl<'a> Declarations<'a> {
    pub fn new(tokens: &'a [Token<'a>]) -> Self {
        let mut all = Vec::new();
        for (index, &Token { text: keyword, depth, .. }) in tokens.iter().enumerate() {
            if !["var", "let", "const", "alias", "struct", "fn"].contains(&keyword) {
                continue;
            }
            // As in `var<function> name`.
            let name = index + if text_at(tokens, index + 1) == "<" { 4 } else { 1 };
            if name >= tokens.len() {
                break;
            }
            let first = |is_wanted: &dyn Fn(&Token) -> bool| {
                (index..tokens.len()).find(|&later| is_wanted(&tokens[later])).unwrap_or(tokens.len())
            };
            let scope = match depth {
                ..=0 => 0..tokens.len(),
                // The counter of a `for` ends with its loop.
                _ if tokens[index - 1].text == "(" => {
                    first(&|token| token.text == ";")..block_after(tokens, index).1
                }
                _ => first(&|token| token.text == ";")..first(&|token| token.depth < depth),
            };
            all.push(Declaration { keyword, name, scope });
            if keyword == "fn" {
                let (open, close) = block_after(tokens, index);
                let parameters =
                    (name + 1..closing(tokens, name + 1)).filter(|&own| text_at(tokens, own + 1) == ":");
                all.extend(parameters.map(|name| Declaration { keyword: "", name, scope: open..close }));
            }
        }
        Self { tokens, all }
    }

    /// The innermost declaration of the name at `index`.
    pub fn of(&self, index: usize) -> Option<&Declaration<'a>> {
        let name = text_at(self.tokens, index);
        let visible =
            self.all.iter().filter(|own| own.scope.contains(&index) && self.tokens[own.name].text == name);
        visible.max_by_key(|own| own.scope.start)
    }

    /// The index at which the value of a `var`, `let`, `const` or `alias` starts.
    pub fn initializer(&self, declaration: &Declaration) -> Option<usize> {
        let mut statement =
            (declaration.name..self.tokens.len()).take_while(|&index| self.tokens[index].text != ";");
        statement.find(|&index| self.tokens[index].text == "=").map(|equals| equals + 1)
    }
}
