//! A setting as functions in a contest's language, to paste into a submission.

use harness::formula::{self, Formula, Kind, Operation, Value};
use harness::judge::{ParameterRange, Program, Rules};
use harness::solvers::{OpenSolver, Setting, parse_formula};

/// Words of any of the languages that someone might use as an attribute's name.
const KEYWORDS: &str = "and as auto bool box break byte case char class const def default del do double \
    else enum final float fn for from if in int is lambda let long loop match math mod move new not or \
    pass ref return self short static std switch this try type use while with yield";

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, serde::Serialize, clap::ValueEnum)]
#[serde(rename_all = "lowercase")]
pub enum Language {
    #[value(alias = "c++")]
    Cpp,
    Rust,
    Python,
    Java,
}

#[derive(Clone, Copy, PartialEq)]
enum Type {
    Integer,
    Real,
    Text,
}

/// Some code, and how tightly its outermost operator binds.
struct Expression(String, u8);

const TIGHTEST: u8 = 9;

impl Language {
    pub(crate) const ALL: [Self; 4] = [Self::Cpp, Self::Rust, Self::Python, Self::Java];

    /// The language of the first source that `program` names, or else C++. A built-in strategy is Rust.
    pub(crate) fn of(program: Option<&Program>) -> Self {
        let Some(Program { command, build, sources, .. }) = program else { return Self::Rust };
        let of_word = |word: &String| match word.rsplit(['.', '/', '\\']).next()? {
            "cpp" | "cc" | "c" => Some(Self::Cpp),
            "rs" | "cargo" => Some(Self::Rust),
            "py" => Some(Self::Python),
            "java" | "jar" => Some(Self::Java),
            _ => None,
        };
        build.iter().chain(command).chain(sources).find_map(of_word).unwrap_or(Self::Cpp)
    }

    pub(crate) fn name(self) -> &'static str {
        self.pick(["C++", "Rust", "Python", "Java"])
    }

    /// The text for this language, from one for each of [`Self::ALL`].
    fn pick(self, texts: [&str; 4]) -> &str {
        texts[self as usize]
    }

    /// One function for each parameter. Its arguments are the attributes that its formula uses.
    pub(crate) fn functions(
        self,
        solver: &OpenSolver,
        setting: &Setting,
        rules: &Rules,
    ) -> Option<String> {
        let mut code = self.pick(["#include <cmath>\n", "", "import math\n", ""]).to_owned();
        for ((name, range), value) in solver.parameters.iter().zip(&solver.ranges).zip(setting) {
            let (formula, kind) = match (formula::unwrap(value), is_plain_number(value, range)) {
                (Some(text), _) => parse_formula(name, text, rules).ok()?,
                (None, true) => (Formula::Constant(Value::read(value, Kind::Number)), Kind::Number),
                (None, false) => (Formula::Constant(Value::read(value, Kind::Word)), Kind::Word),
            };
            let used = formula.variables();
            let attributes =
                rules.attributes.iter().map(|it| &*it.name).filter(|it| used.contains(it));
            let has_integers = range.interval().is_none_or(|interval| interval.is_integer);
            let result = match kind {
                Kind::Word => Type::Text,
                _ if has_integers
                    && is_integer(&formula)
                    && !range.choices().concat().contains('.') =>
                {
                    Type::Integer
                }
                _ => Type::Real,
            };
            code += &self.function(name, &Vec::from_iter(attributes), result, &formula);
        }
        Some(code)
    }

    fn function(self, name: &str, attributes: &[&str], result: Type, formula: &Formula) -> String {
        let name = identifier(&format!("tuned_{name}"));
        let argument = self.pick(["double {}", "{}: f64", "{}: float", "double {}"]);
        let arguments =
            Vec::from_iter(attributes.iter().map(|it| argument.replace("{}", &identifier(it))));
        let (arguments, expression) = (arguments.join(", "), self.expression(formula));
        let body = match (result, formula, self) {
            (Type::Integer, Formula::Constant(number), Self::Java) => format!("{number}L"),
            (Type::Integer, Formula::Constant(number), _) => number.to_string(),
            (Type::Integer, _, Self::Cpp) => format!("(long long){}", expression.within(TIGHTEST)),
            (Type::Integer, _, Self::Rust) => format!("{} as i64", expression.within(TIGHTEST)),
            (Type::Integer, _, Self::Python) => format!("int({})", expression.0),
            (Type::Integer, _, Self::Java) => format!("(long) {}", expression.within(TIGHTEST)),
            (Type::Real | Type::Text, ..) => expression.0,
        };
        let result = self.pick(match result {
            Type::Integer => ["long long", "i64", "int", "long"],
            Type::Real => ["double", "f64", "float", "double"],
            Type::Text => ["const char*", "&'static str", "str", "String"],
        });
        match self {
            Self::Cpp => format!("{result} {name}({arguments}) {{ return {body}; }}\n"),
            Self::Rust => {
                let has_capital =
                    name.contains(char::is_uppercase) || arguments.contains(char::is_uppercase);
                let allow = if has_capital { "#[allow(non_snake_case)]\n" } else { "" };
                format!("{allow}fn {name}({arguments}) -> {result} {{ {body} }}\n")
            }
            Self::Python => format!("def {name}({arguments}) -> {result}: return {body}\n"),
            Self::Java => format!("static {result} {name}({arguments}) {{ return {body}; }}\n"),
        }
    }

    /// Every number in the result is a float, so that no language divides integers.
    fn expression(self, formula: &Formula) -> Expression {
        let (operation, operands) = match formula {
            Formula::Constant(Value::Number(number)) => {
                return Expression(format!("{number:?}"), if *number < 0.0 { 7 } else { TIGHTEST });
            }
            Formula::Constant(Value::Word(word)) => {
                return Expression(
                    format!("\"{}\"", word.replace('\\', "\\\\").replace('"', "\\\"")),
                    TIGHTEST,
                );
            }
            Formula::Variable(name) => return Expression(identifier(name), TIGHTEST),
            Formula::Apply(operation, operands) => (*operation, operands),
        };
        let operand = |index: usize| self.expression(&operands[index]);
        let infix = |symbol: &str, binding: u8, right: usize| {
            format!(
                "{} {symbol} {}",
                operand(0).within(binding),
                operand(right).within(binding + 1)
            )
        };
        let binary = |symbol: &str, binding: u8| Expression(infix(symbol, binding, 1), binding);
        let call = |names: [&str; 4]| {
            let arguments = Vec::from_iter((0..operands.len()).map(|index| operand(index).0));
            Expression(format!("{}({})", self.pick(names), arguments.join(", ")), TIGHTEST)
        };
        let [and, or] = if self == Self::Python { ["and", "or"] } else { ["&&", "||"] };
        let list = |symbol: &str, joint: &str| {
            let comparisons =
                Vec::from_iter((1..operands.len()).map(|index| infix(symbol, 4, index)));
            Expression(
                comparisons.join(&format!(" {joint} ")),
                if comparisons.len() > 1 { 1 } else { 4 },
            )
        };
        match operation {
            Operation::Or => binary(or, 2),
            Operation::And => binary(and, 3),
            Operation::OneOf => list("==", or),
            Operation::NoneOf => list("!=", and),
            Operation::Less => binary("<", 4),
            Operation::LessOrEqual => binary("<=", 4),
            Operation::Greater => binary(">", 4),
            Operation::GreaterOrEqual => binary(">=", 4),
            Operation::Add => binary("+", 5),
            Operation::Subtract => binary("-", 5),
            Operation::Multiply => binary("*", 6),
            Operation::Divide => binary("/", 6),
            Operation::Negate => Expression(format!("-{}", operand(0).within(TIGHTEST)), 7),
            Operation::Power => call(["std::pow", "f64::powf", "math.pow", "Math.pow"]),
            Operation::Min => call(["std::fmin", "f64::min", "min", "Math.min"]),
            Operation::Max => call(["std::fmax", "f64::max", "max", "Math.max"]),
            Operation::Log => call(["std::log", "f64::ln", "math.log", "Math.log"]),
            Operation::Exp => call(["std::exp", "f64::exp", "math.exp", "Math.exp"]),
            Operation::Sqrt => call(["std::sqrt", "f64::sqrt", "math.sqrt", "Math.sqrt"]),
            Operation::Clamp => {
                let above = Formula::Apply(Operation::Max, operands[..2].to_vec());
                self.expression(&Formula::Apply(Operation::Min, vec![above, operands[2].clone()]))
            }
            Operation::Round => {
                let floor = self.pick(["std::floor", "f64::floor", "math.floor", "Math.floor"]);
                Expression(format!("{floor}({} + 0.5)", operand(0).within(5)), TIGHTEST)
            }
            Operation::If => {
                let (condition, yes, no) =
                    (operand(0).within(1), operand(1).within(1), operand(2).0);
                let text = match self {
                    Self::Cpp | Self::Java => format!("{condition} ? {yes} : {no}"),
                    Self::Rust if matches!(operands[2], Formula::Apply(Operation::If, _)) => {
                        format!("if {condition} {{ {} }} else {no}", operand(1).0)
                    }
                    Self::Rust => format!("if {condition} {{ {} }} else {{ {no} }}", operand(1).0),
                    Self::Python => format!("{yes} if {condition} else {no}"),
                };
                Expression(text, 0)
            }
        }
    }
}

impl Expression {
    /// The code, in brackets unless it binds at least this tightly.
    fn within(self, binding: u8) -> String {
        if self.1 >= binding { self.0 } else { format!("({})", self.0) }
    }
}

/// Whether `value` and all the choices of its range are numbers. A choice such as `01` stays a text.
fn is_plain_number(value: &String, range: &ParameterRange) -> bool {
    range.choices().iter().chain([value]).all(|text| super::typed(text).is_number())
}

fn is_integer(formula: &Formula) -> bool {
    match formula {
        Formula::Constant(Value::Number(number)) => number.fract() == 0.0,
        Formula::Apply(Operation::If, operands) => operands[1..].iter().all(is_integer),
        other => matches!(other, Formula::Apply(Operation::Round, _)),
    }
}

fn identifier(name: &str) -> String {
    let is_taken =
        KEYWORDS.split(' ').any(|word| word == name) || name.starts_with(char::is_numeric);
    format!("{}{}", if is_taken { "_" } else { "" }, name.replace('-', "_"))
}
