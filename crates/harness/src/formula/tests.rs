use super::*;

/// The value of `text` where N = 8, max-load = 2 and method = late, and `off` has no value.
fn value(text: &str) -> Result<String, String> {
    let choices = ["late", "2-opt", "b c"].map(String::from);
    let number = |name| Variable { name, kind: Kind::Number, choices: &[] };
    let method = Variable { name: "method", kind: Kind::Word, choices: &choices };
    let (formula, _) = parse(text, &[number("N"), number("max-load"), number("off"), method])?;
    let value = formula.evaluate(&|name| match name {
        "N" => Some(Value::Number(8.0)),
        "max-load" => Some(Value::Number(2.0)),
        "method" => Some(Value::Word("late".to_owned())),
        _ => None,
    });
    Ok(value.map_or("none".to_owned(), |value| value.to_string()))
}

#[test]
fn operators_bind_as_in_mathematics() {
    for (text, expected) in [
        ("1 + 2 * N - 3 - 4 / 2 / 2", "13"),
        ("-2^2 + 2^-1 + 2^3^2", "508.5"),
        ("N-max-load-1", "5"),
        ("max(max-load, 1e-3) * 1_000", "2000"),
        ("1e-7 * (0 - 0) * -1", "0"),
        ("1e-7", "0.0000001"),
        ("round(clamp(N * 0.3125, 1, 5)) + round(-2.5) + min(sqrt(4), log(exp(3)))", "3"),
        ("if(N < 5, 'a', if(N >= 8, \"b, c\", 'd'))", "b, c"),
        ("if(N = 8, 1, 2)", "1"),
        ("N > 9 and N > 1 or N <= 8", "1"),
        ("method=2-opt,b c,late and N != 1,2", "1"),
        ("method != 'late'", "0"),
        ("off > 1", "none"),
        ("off > 1 or N == 8", "1"),
    ] {
        assert_eq!(value(text).as_deref(), Ok(expected), "{text}");
    }
}

#[test]
fn a_mistake_is_named() {
    let deep = "(".repeat(500);
    for (text, cause) in [
        ("", "expected a number or a name at the end"),
        ("2 N", "expected an operator before `N`"),
        ("2N", "`2N` is not a number"),
        ("n + 1", "did you mean `N`"),
        ("pow(N, 2)", "unknown function `pow`"),
        ("min(N)", "takes 2 arguments"),
        ("(N", "expected `)`"),
        ("'a", "not closed"),
        ("method=lat", "did you mean `late`"),
        ("method > 1", "a number on each side"),
        ("1 < N < 9", "a number on each side"),
        ("if(N, 1, 2)", "needs a comparison"),
        (&deep, "too many levels"),
    ] {
        assert!(value(text).unwrap_err().contains(cause), "{text}: {:?}", value(text));
    }
}

#[test]
fn only_a_formula_protects_its_commas() {
    let text = "a=f(,b=formula(if(N < 1, ')', ',')),c='";
    assert_eq!(split_assignments(text), ["a=f(", "b=formula(if(N < 1, ')', ','))", "c='"]);
}
