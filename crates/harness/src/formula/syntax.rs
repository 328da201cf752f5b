//! A parsed formula, and its value.

use std::fmt;

/// The parser has checked that each operand has the right [`Kind`].
#[derive(Clone, Debug, PartialEq)]
pub enum Formula {
    Constant(Value),
    Variable(String),
    Apply(Operation, Vec<Formula>),
}

/// A condition is the number 1 if it holds, and 0 if it does not.
#[derive(Clone, Debug, PartialEq)]
pub enum Value {
    Number(f64),
    Word(String),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Number,
    Word,
    Condition,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operation {
    Add,
    Subtract,
    Multiply,
    Divide,
    Power,
    Negate,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
    /// Whether the first operand equals one of the others.
    OneOf,
    NoneOf,
    And,
    Or,
    If,
    Min,
    Max,
    Clamp,
    /// Rounds halves upwards. Languages differ here, but each can compute `floor(x + 0.5)`.
    Round,
    Log,
    Exp,
    Sqrt,
}

impl Value {
    /// Reads a parameter's value as a value of this kind.
    pub fn read(text: &str, kind: Kind) -> Self {
        match kind {
            Kind::Word => Self::Word(text.to_owned()),
            Kind::Number | Kind::Condition => Self::Number(text.parse().unwrap_or(f64::NAN)),
        }
    }

    pub fn is_true(&self) -> bool {
        *self == Self::Number(1.0)
    }
}

impl fmt::Display for Value {
    /// A number has no exponent, and an integer has no decimal point, so that any program can read them.
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            // Adding 0 turns -0 into 0.
            Self::Number(number) => write!(formatter, "{}", number + 0.0),
            Self::Word(word) => formatter.write_str(word),
        }
    }
}

impl Formula {
    /// The name of each variable, once for each time that it appears.
    pub fn variables(&self) -> Vec<&str> {
        match self {
            Self::Constant(_) => Vec::new(),
            Self::Variable(name) => vec![name],
            Self::Apply(_, operands) => operands.iter().flat_map(Self::variables).collect(),
        }
    }

    /// `None` if the result needs a variable that has no value.
    pub fn evaluate(&self, value_of: &dyn Fn(&str) -> Option<Value>) -> Option<Value> {
        let (operation, operands) = match self {
            Self::Constant(value) => return Some(value.clone()),
            Self::Variable(name) => return value_of(name),
            Self::Apply(operation, operands) => (*operation, operands),
        };
        let value = |index: usize| operands[index].evaluate(value_of);
        let number = |index: usize| match value(index)? {
            Value::Number(number) => Some(number),
            Value::Word(_) => None,
        };
        let is_one_of = || {
            let first = value(0)?;
            Some((1..operands.len()).any(|index| value(index).as_ref() == Some(&first)))
        };
        Some(Value::Number(match operation {
            Operation::If => return value(if value(0)?.is_true() { 1 } else { 2 }),
            Operation::Add => number(0)? + number(1)?,
            Operation::Subtract => number(0)? - number(1)?,
            Operation::Multiply => number(0)? * number(1)?,
            Operation::Divide => number(0)? / number(1)?,
            Operation::Power => number(0)?.powf(number(1)?),
            Operation::Negate => -number(0)?,
            Operation::Less => (number(0)? < number(1)?).into(),
            Operation::LessOrEqual => (number(0)? <= number(1)?).into(),
            Operation::Greater => (number(0)? > number(1)?).into(),
            Operation::GreaterOrEqual => (number(0)? >= number(1)?).into(),
            Operation::OneOf => is_one_of()?.into(),
            Operation::NoneOf => (!is_one_of()?).into(),
            Operation::And => (value(0)?.is_true() && value(1)?.is_true()).into(),
            Operation::Or => operands.iter().any(|operand| operand.holds(value_of)).into(),
            Operation::Min => number(0)?.min(number(1)?),
            Operation::Max => number(0)?.max(number(1)?),
            Operation::Clamp => number(0)?.max(number(1)?).min(number(2)?),
            Operation::Round => (number(0)? + 0.5).floor(),
            Operation::Log => number(0)?.ln(),
            Operation::Exp => number(0)?.exp(),
            Operation::Sqrt => number(0)?.sqrt(),
        }))
    }

    /// Whether this condition holds. A comparison with a variable that has no value does not hold.
    pub fn holds(&self, value_of: &dyn Fn(&str) -> Option<Value>) -> bool {
        self.evaluate(value_of).is_some_and(|value| value.is_true())
    }
}
