//! Shortens WGSL for the page's download.

fn is_word(letter: char) -> bool {
    letter.is_alphanumeric() || letter == '_'
}

/// One declaration, without comments. A function's parameters and variables get short names.
pub fn minified(wgsl: &str, is_global: impl Fn(&str) -> bool) -> String {
    let wgsl = without_spaces(wgsl);
    let mut tokens = Vec::new();
    for piece in wgsl.split_inclusive(|letter| !is_word(letter)) {
        let word = piece.trim_end_matches(|letter| !is_word(letter));
        tokens.extend([word, &piece[word.len()..]].into_iter().filter(|token| !token.is_empty()));
    }
    let locals = local_names(&tokens, is_global);
    let candidates = (0..).map(|number: usize| {
        let letter = char::from(b'a' + (number % 26) as u8);
        if number < 26 { letter.to_string() } else { format!("{letter}{}", number / 26) }
    });
    let short = Vec::from_iter(candidates.filter(|name| !tokens.contains(&name.as_str())).take(locals.len()));
    let renamed = tokens.iter().enumerate().map(|(index, token)| {
        let is_member_or_attribute = index > 0 && [".", "@"].contains(&tokens[index - 1]);
        locals
            .iter()
            .position(|local| local == token)
            .filter(|_| !is_member_or_attribute)
            .map_or(*token, |local| &short[local])
    });
    renamed.collect()
}

/// Keeps a space only between two words or two operators, which would otherwise become one token.
fn without_spaces(wgsl: &str) -> String {
    let is_operator = |letter: char| "+-*/%<>=!&|^".contains(letter);
    wgsl.split_whitespace().fold(String::new(), |text, next| {
        let joins = |kind: &dyn Fn(char) -> bool| text.ends_with(kind) && next.starts_with(kind);
        let gap = if joins(&is_word) || joins(&is_operator) { " " } else { "" };
        text + gap + next
    })
}

/// Leaves out a name that also means something else here: a global, a built-in function or an attribute's argument.
fn local_names<'a>(tokens: &[&'a str], is_global: impl Fn(&str) -> bool) -> Vec<&'a str> {
    let Some(start) = tokens.iter().position(|token| *token == "fn") else { return Vec::new() };
    let signature = tokens[start..].split(|token| *token == "{").next().unwrap_or_default();
    let parameters = signature.windows(2).filter(|pair| pair[1] == ":").map(|pair| pair[0]);
    let variables = tokens.windows(3).filter(|own| matches!(own, ["let" | "var", " ", _])).map(|own| own[2]);
    let mut names = Vec::new();
    for name in parameters.chain(variables) {
        let is_called = tokens.windows(2).any(|pair| pair == [name, "("]);
        let is_argument = tokens.windows(4).any(|own| own[0] == "@" && own[3] == name);
        if !(is_global(name) || is_called || is_argument || names.contains(&name)) {
            names.push(name);
        }
    }
    names
}
