//! Reading a formula, by recursive descent.
//!
//! The parser knows the variables, because a name may contain `-`, and because a choice needs no quotes
//! in `method=late`.

use util::suggest;

use super::syntax::{Formula, Kind, Operation, Value};

/// A longer formula is assumed to be a mistake. The limit also bounds the depth of the recursion.
const MAX_BYTES: usize = 2000;
const MAX_DEPTH: usize = 50;

/// Each function with its number of arguments.
const FUNCTIONS: [(&str, Operation, usize); 8] = [
    ("if", Operation::If, 3),
    ("min", Operation::Min, 2),
    ("max", Operation::Max, 2),
    ("clamp", Operation::Clamp, 3),
    ("round", Operation::Round, 1),
    ("log", Operation::Log, 1),
    ("exp", Operation::Exp, 1),
    ("sqrt", Operation::Sqrt, 1),
];

/// The operators that group from the left, starting with those that bind least. A symbol comes before
/// any symbol that it begins with.
const LEVELS: [&[(&str, Operation)]; 5] = [
    &[("or", Operation::Or), ("||", Operation::Or)],
    &[("and", Operation::And), ("&&", Operation::And)],
    &[
        ("<=", Operation::LessOrEqual),
        ("<", Operation::Less),
        (">=", Operation::GreaterOrEqual),
        (">", Operation::Greater),
        ("==", Operation::OneOf),
        ("=", Operation::OneOf),
        ("!=", Operation::NoneOf),
    ],
    &[("+", Operation::Add), ("-", Operation::Subtract)],
    &[("*", Operation::Multiply), ("/", Operation::Divide)],
];

/// A name that a formula may use.
pub struct Variable<'a> {
    pub name: &'a str,
    pub kind: Kind,
    /// All the values of a word. Empty if any word is possible.
    pub choices: &'a [String],
}

type Parsed = Result<(Formula, Kind), String>;

/// The error says what is wrong, but does not repeat `text`.
pub fn parse(text: &str, variables: &[Variable<'_>]) -> Parsed {
    if text.len() > MAX_BYTES {
        return Err(format!("it is longer than {MAX_BYTES} characters"));
    }
    let mut parser = Parser { rest: text, variables, is_in_call: false, depth: 0 };
    let parsed = parser.level(0)?;
    if parser.rest.trim().is_empty() { Ok(parsed) } else { Err(parser.expected("an operator")) }
}

struct Parser<'a> {
    rest: &'a str,
    variables: &'a [Variable<'a>],
    /// If so, a comma ends an argument. Otherwise it continues a list after `=`.
    is_in_call: bool,
    depth: usize,
}

fn is_name_part(character: char) -> bool {
    character.is_alphanumeric() || character == '_'
}

impl<'a> Parser<'a> {
    /// The text after `token`, if `token` comes next and is not just the start of a longer name.
    fn after(&self, token: &str) -> Option<&'a str> {
        let rest = self.rest.trim_start().strip_prefix(token)?;
        (!(token.ends_with(is_name_part) && rest.starts_with(is_name_part))).then_some(rest)
    }

    fn take(&mut self, token: &str) -> bool {
        self.after(token).map(|rest| self.rest = rest).is_some()
    }

    fn take_while(&mut self, is_part: impl Fn(char) -> bool) -> &'a str {
        let text = self.rest.trim_start();
        let taken;
        (taken, self.rest) = text.split_at(text.find(|it| !is_part(it)).unwrap_or(text.len()));
        taken
    }

    fn expected(&self, what: &str) -> String {
        match self.rest.trim() {
            "" => format!("expected {what} at the end"),
            rest => format!("expected {what} before `{rest}`"),
        }
    }

    fn level(&mut self, level: usize) -> Parsed {
        let Some(operators) = LEVELS.get(level) else { return self.signed() };
        let mut left = self.level(level + 1)?;
        while let Some(&(symbol, operation)) = operators.iter().find(|it| self.take(it.0)) {
            let mut operands = vec![left];
            let is_list = matches!(operation, Operation::OneOf | Operation::NoneOf);
            while operands.len() == 1 || (is_list && !self.is_in_call && self.take(",")) {
                operands.push(match &operands[0] {
                    (Formula::Variable(name), Kind::Word) if is_list => self.choice_of(name)?,
                    _ => self.level(level + 1)?,
                });
            }
            left = apply(symbol, operation, operands)?;
        }
        Ok(left)
    }

    fn signed(&mut self) -> Parsed {
        self.depth += 1;
        let parsed = if self.depth > MAX_DEPTH {
            Err("it has too many levels of brackets".to_owned())
        } else if self.take("-") {
            apply("-", Operation::Negate, vec![self.signed()?])
        } else {
            let base = self.operand()?;
            match self.take("^") || self.take("**") {
                true => apply("^", Operation::Power, vec![base, self.signed()?]),
                false => Ok(base),
            }
        };
        self.depth -= 1;
        parsed
    }

    fn operand(&mut self) -> Parsed {
        if self.take("(") {
            return Ok(self.bracketed(false)?.swap_remove(0));
        }
        if let Some(word) = self.quoted()? {
            return Ok((Formula::Constant(Value::Word(word.to_owned())), Kind::Word));
        }
        let is_called = |name| self.after(name).is_some_and(|it| it.trim_start().starts_with('('));
        if let Some((name, operation, count)) = FUNCTIONS.into_iter().find(|it| is_called(it.0)) {
            let _ = self.take(name) && self.take("(");
            let arguments = self.bracketed(true)?;
            if arguments.len() != count {
                return Err(format!("`{name}` takes {}", util::plural::counted(count, "argument")));
            }
            return apply(name, operation, arguments);
        }
        let matching = self.variables.iter().filter(|it| self.after(it.name).is_some());
        if let Some(variable) = matching.max_by_key(|variable| variable.name.len()) {
            self.take(variable.name);
            return Ok((Formula::Variable(variable.name.to_owned()), variable.kind));
        }
        self.number()
    }

    fn number(&mut self) -> Parsed {
        let mut text = self.take_while(|it| is_name_part(it) || it == '.').to_owned();
        if text.is_empty() {
            return Err(self.expected("a number or a name"));
        }
        if !text.starts_with(|it: char| it.is_ascii_digit() || it == '.') {
            return Err(if self.take("(") {
                format!(
                    "unknown function `{text}`; {}",
                    suggest::hint(&text, FUNCTIONS.map(|it| it.0))
                )
            } else {
                let names = self.variables.iter().map(|variable| variable.name);
                format!("unknown name `{text}`; {}", suggest::hint(&text, names))
            });
        }
        if text.ends_with(['e', 'E']) {
            text.extend(["-", "+"].into_iter().find(|sign| self.take(sign)));
            text += self.take_while(is_name_part);
        }
        let number = text.replace('_', "").parse().ok().filter(|number: &f64| number.is_finite());
        let number = number.ok_or_else(|| format!("`{text}` is not a number"))?;
        Ok((Formula::Constant(Value::Number(number)), Kind::Number))
    }

    /// What follows an opening bracket: a function's arguments, or else one formula.
    fn bracketed(&mut self, is_call: bool) -> Result<Vec<(Formula, Kind)>, String> {
        let outer = std::mem::replace(&mut self.is_in_call, is_call);
        let mut parts = vec![self.level(0)?];
        while is_call && self.take(",") {
            parts.push(self.level(0)?);
        }
        self.is_in_call = outer;
        if self.take(")") { Ok(parts) } else { Err(self.expected("`)`")) }
    }

    fn quoted(&mut self) -> Result<Option<&'a str>, String> {
        let Some(quote) = ["'", "\""].into_iter().find(|quote| self.take(quote)) else {
            return Ok(None);
        };
        let word;
        (word, self.rest) = self.rest.split_once(quote).ok_or("a quote is not closed")?;
        Ok(Some(word))
    }

    /// A value to compare the word `name` with: a choice, with or without quotes, or another word.
    fn choice_of(&mut self, name: &str) -> Parsed {
        let find = |name: &str| self.variables.iter().find(|variable| variable.name == name);
        let choices = find(name).map_or(&[][..], |variable| variable.choices);
        let known = choices.iter().filter(|choice| self.after(choice).is_some());
        let word = match known.max_by_key(|choice| choice.len()) {
            Some(choice) if self.take(choice) => choice,
            _ => match self.quoted()? {
                Some(word) => word,
                None => self.take_while(|it| !it.is_whitespace() && !",)".contains(it)),
            },
        };
        let is_variable = self.variables.iter().any(|it| it.name == word && it.kind == Kind::Word);
        match word {
            "" => Err(self.expected(&format!("a value of `{name}`"))),
            _ if choices.iter().any(|it| it == word) || (choices.is_empty() && !is_variable) => {
                Ok((Formula::Constant(Value::Word(word.to_owned())), Kind::Word))
            }
            _ if is_variable => Ok((Formula::Variable(word.to_owned()), Kind::Word)),
            _ => Err(format!(
                "`{word}` is not a value of `{name}`; {}",
                suggest::hint(word, choices)
            )),
        }
    }
}

/// Checks the kinds of the operands.
fn apply(symbol: &str, operation: Operation, operands: Vec<(Formula, Kind)>) -> Parsed {
    use Operation::{And, Greater, GreaterOrEqual, If, Less, LessOrEqual, NoneOf, OneOf, Or};
    let (operands, kinds): (Vec<_>, Vec<_>) = operands.into_iter().unzip();
    let all = |kind: Kind| kinds.iter().all(|&own| own == kind);
    let (is_valid, needs, result) = match operation {
        And | Or => (all(Kind::Condition), "a comparison on each side", Kind::Condition),
        OneOf | NoneOf => {
            (all(Kind::Number) || all(Kind::Word), "two numbers or two words", Kind::Condition)
        }
        Less | LessOrEqual | Greater | GreaterOrEqual => {
            (all(Kind::Number), "a number on each side", Kind::Condition)
        }
        If => (
            kinds[0] == Kind::Condition && kinds[1] == kinds[2],
            "a comparison, and then two numbers or two words",
            kinds[1],
        ),
        _ => (all(Kind::Number), "numbers", Kind::Number),
    };
    if is_valid {
        Ok((Formula::Apply(operation, operands), result))
    } else {
        Err(format!("`{symbol}` needs {needs}"))
    }
}
