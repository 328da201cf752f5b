//! The judge of the example problem `taxis`.
//!
//! A test has the number of calls N and the number of taxis K, and then the point `x y` of each call,
//! with coordinates from 0 to 100. The taxis start at 50 50. For each call in turn, the solver names a
//! taxi from 1 to K, which drives there along the grid and stays. The score is the total distance that
//! the taxis drive, and lower is better. In the interactive variant, the solver gets a call only after
//! it has answered the previous call.

use std::error::Error;
use std::fs;
use std::io::{self, BufRead, BufReader, Write};
use std::process::{Command, ExitCode, Stdio};

const USAGE: &str = "usage: judge score IN OUT | judge draw IN OUT | judge test COMMAND... < IN";
const DEPOT: Point = (50, 50);
const PICTURE: &str = "taxis.svg";

type Point = (u32, u32);
type Fallible<Value> = Result<Value, Box<dyn Error>>;

/// A test, and the answers that have been applied so far.
struct City {
    calls: Vec<Point>,
    /// Where each taxi has been.
    routes: Vec<Vec<Point>>,
}

impl City {
    fn parse(test: &str) -> Fallible<Self> {
        let numbers = test.split_whitespace().map(str::parse).collect::<Result<Vec<u32>, _>>()?;
        match &numbers[..] {
            [calls, taxis, points @ ..] if points.len() == 2 * *calls as usize => Ok(Self {
                calls: points.chunks(2).map(|point| (point[0], point[1])).collect(),
                routes: vec![vec![DEPOT]; *taxis as usize],
            }),
            _ => Err("the test does not have N, K and N points".into()),
        }
    }

    fn send(&mut self, answer: &str, call: Point) -> Fallible<()> {
        let taxi = answer.trim().parse::<usize>().ok().and_then(|taxi| taxi.checked_sub(1));
        let route = taxi.and_then(|taxi| self.routes.get_mut(taxi));
        route.ok_or_else(|| format!("there is no taxi {:?}", answer.trim()))?.push(call);
        Ok(())
    }

    fn distance(&self) -> u32 {
        let legs = self.routes.iter().flat_map(|route| route.windows(2));
        legs.map(|leg| leg[0].0.abs_diff(leg[1].0) + leg[0].1.abs_diff(leg[1].1)).sum()
    }
}

fn replay(input: &str, output: &str) -> Fallible<City> {
    let (mut city, output) =
        (City::parse(&fs::read_to_string(input)?)?, fs::read_to_string(output)?);
    let answers = Vec::from_iter(output.split_whitespace());
    if answers.len() != city.calls.len() {
        return Err(format!("{} answers to {} calls", answers.len(), city.calls.len()).into());
    }
    for (answer, call) in answers.into_iter().zip(city.calls.clone()) {
        city.send(answer, call)?;
    }
    Ok(city)
}

/// Reads a test from stdin, runs a solver on it interactively, and copies the answers to stdout.
fn converse(program: &str, arguments: &[&str]) -> Fallible<City> {
    let mut city = City::parse(&io::read_to_string(io::stdin())?)?;
    let mut solver = Command::new(program)
        .args(arguments)
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()?;
    let (mut questions, answers) =
        solver.stdin.take().zip(solver.stdout.take()).ok_or("no pipes")?;
    let mut answers = BufReader::new(answers).lines();
    writeln!(questions, "{} {}", city.calls.len(), city.routes.len())?;
    for (x, y) in city.calls.clone() {
        writeln!(questions, "{x} {y}")?;
        let answer = answers.next().ok_or("the solver left a call unanswered")??;
        println!("{answer}");
        city.send(&answer, (x, y))?;
    }
    drop(questions);
    solver.wait()?;
    Ok(city)
}

fn draw(city: &City) -> Fallible<()> {
    let mut picture =
        String::from("<svg xmlns='http://www.w3.org/2000/svg' viewBox='-2 -2 104 104'>\n");
    for (taxi, route) in city.routes.iter().enumerate() {
        let legs = String::from_iter(route.iter().map(|(x, y)| format!(" H{x} V{y}")));
        let ((x, y), hue) = (DEPOT, 360 * taxi / city.routes.len());
        picture += &format!("<path d='M{x} {y}{legs}' fill='none' stroke='hsl({hue},70%,45%)'/>\n");
    }
    fs::write(PICTURE, picture + "</svg>\n")?;
    println!("wrote {PICTURE}");
    Ok(())
}

fn main() -> ExitCode {
    let arguments = Vec::from_iter(std::env::args().skip(1));
    let done = match &Vec::from_iter(arguments.iter().map(String::as_str))[..] {
        ["score", input, output] => {
            replay(input, output).map(|city| println!("Score = {}", city.distance()))
        }
        ["test", program, arguments @ ..] => {
            converse(program, arguments).map(|city| eprintln!("Score = {}", city.distance()))
        }
        ["draw", input, output] => replay(input, output).and_then(|city| draw(&city)),
        _ => Err(USAGE.into()),
    };
    done.inspect_err(|error| eprintln!("{error}")).map_or(ExitCode::FAILURE, |()| ExitCode::SUCCESS)
}
