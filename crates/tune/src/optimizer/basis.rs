//! The basis functions whose weighted sum is a model: linear terms, quadratic terms, and radial basis
//! functions (RBFs). A *ridge* is an RBF of a single input.

use super::policy::Slope;
use crate::space::Space;

/// If there would be more products of two different terms than this, all of them are left out.
const MAX_PRODUCTS: usize = 200;
/// The number of ridges for each numeric parameter. Ridges let the model follow a sharp bend.
const RIDGES_PER_NUMBER: usize = 9;
const MAX_RIDGES: usize = 200;
/// A choice gets ridges of its own if this share of the later points have it.
const COMMON_SHARE: f64 = 0.2;

/// How a point and a test's context become the inputs of a model.
#[derive(Clone)]
pub(super) struct Frame {
    /// One for each parameter, and then one for each attribute.
    dimensions: Vec<Dimension>,
    /// These are subtracted from the point.
    slopes: Vec<Slope>,
}

#[derive(Clone, Copy, PartialEq)]
enum Dimension {
    Number,
    Choice(usize),
    /// Holds the index of a feature.
    Attribute(usize),
}

/// Each kind of basis function has its own prior, which is fitted to the results.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Kind {
    Linear,
    Square,
    Product,
    ChoiceProduct,
    /// Holds the attribute's input.
    AttributeProduct(usize),
    /// Holds its own input, and that of its gate.
    Ridge(usize, Option<usize>),
    Rbf,
    /// It has an almost flat prior.
    Constant,
}

/// A list of functions of the inputs. An input is NaN if its parameter is switched off, and then has no
/// effect on any function.
#[derive(Clone)]
pub(super) struct Basis {
    pub(super) frame: Frame,
    /// An input's index and, for a choice, the choice that the term indicates (one-hot).
    terms: Vec<(usize, Option<f64>)>,
    /// Pairs of `terms`.
    products: Vec<[usize; 2]>,
    ridges: Vec<Ridge>,
    /// The centres of the RBFs: for each input, its value at each centre.
    centres: Vec<Vec<f64>>,
    /// The RBFs' inverse length scale along each input.
    pub(super) sharpness: Vec<f64>,
    /// The kind of each function, in order. The RBFs come last.
    pub(super) kinds: Vec<Kind>,
}

#[derive(Clone, Copy)]
struct Ridge {
    input: usize,
    centre: f64,
    /// The inverse width.
    sharpness: f64,
    /// If set, the ridge is 0 unless this input has this choice.
    gate: Option<(usize, f64)>,
}

impl Frame {
    pub(super) fn new(space: &Space<'_>, slopes: Vec<Slope>) -> Self {
        let parameters = space
            .ranges
            .iter()
            .map(|it| it.choice_count().map_or(Dimension::Number, Dimension::Choice));
        let attributes = space.features.modelled().map(Dimension::Attribute);
        Self { dimensions: parameters.chain(attributes).collect(), slopes }
    }

    pub(super) fn inputs(&self, point: &[f64], context: &[f64]) -> Vec<f64> {
        let input = |(index, dimension): (usize, &Dimension)| match *dimension {
            Dimension::Attribute(feature) => context[feature] + 0.5,
            Dimension::Number | Dimension::Choice(_) => point[index],
        };
        let mut inputs = Vec::from_iter(self.dimensions.iter().enumerate().map(input));
        self.slopes.iter().for_each(|it| inputs[it.parameter] -= it.slope * context[it.feature]);
        inputs
    }

    /// `inputs` with the attributes of `test`, which are other inputs.
    pub(super) fn on_test_of(&self, inputs: &[f64], test: &[f64]) -> Vec<f64> {
        let parameters = self.parameters();
        [&inputs[..parameters], &test[parameters..]].concat()
    }

    pub(super) fn has_attributes(&self) -> bool {
        self.parameters() < self.dimensions.len()
    }

    fn parameters(&self) -> usize {
        self.dimensions.partition_point(|it| !matches!(it, Dimension::Attribute(_)))
    }
}

impl Basis {
    /// Has at most `rbfs` RBFs. All RBFs and ridges are placed among `points`, which are inputs, so that
    /// the model is most detailed where the search has sampled most.
    pub(super) fn new(frame: Frame, points: &[&[f64]], rbfs: usize, has_ridges: bool) -> Self {
        let dimensions = &frame.dimensions;
        let terms_of = |(input, dimension): (usize, &Dimension)| match *dimension {
            Dimension::Choice(count) => {
                Vec::from_iter((0..count).map(|it| (input, Some(it as f64))))
            }
            Dimension::Number | Dimension::Attribute(_) => vec![(input, None)],
        };
        let terms = Vec::from_iter(dimensions.iter().enumerate().flat_map(terms_of));
        let kind_of =
            |pair: [usize; 2]| match pair.map(|term| (terms[term].0, dimensions[terms[term].0])) {
                [(_, Dimension::Attribute(_)), (_, Dimension::Attribute(_))] => None,
                [(_, Dimension::Number), _] if pair[0] == pair[1] => Some(Kind::Square),
                [(one, _), (other, _)] if one == other => None,
                [(input, Dimension::Attribute(_)), _] => Some(Kind::AttributeProduct(input)),
                [(_, Dimension::Choice(_)), _] | [_, (_, Dimension::Choice(_))] => {
                    Some(Kind::ChoiceProduct)
                }
                _ => Some(Kind::Product),
            };
        // A parameter and a choice that switches it off never occur together.
        let occurs = |pair: [usize; 2]| {
            points.iter().any(|it| pair.iter().all(|&term| term_at(terms[term], it) != 0.0))
        };
        let pairs = (0..terms.len()).flat_map(|one| (0..=one).map(move |other| [one, other]));
        let mut products = Vec::from_iter(
            pairs.filter_map(|pair| Some((pair, kind_of(pair).filter(|_| occurs(pair))?))),
        );
        let is_optional = |kind: Kind| matches!(kind, Kind::Product | Kind::ChoiceProduct);
        if products.iter().filter(|it| is_optional(it.1)).count() > MAX_PRODUCTS {
            products.retain(|it| !is_optional(it.1));
        }
        let numbers =
            (0..dimensions.len()).filter(|&it| has_ridges && dimensions[it] == Dimension::Number);
        let gates = [None].into_iter().chain(common_choices(&terms, points).into_iter().map(Some));
        let ridges = gates
            .flat_map(|gate| numbers.clone().flat_map(move |input| ridges(input, gate, points)));
        let ridges = Vec::from_iter(ridges.take(MAX_RIDGES));

        // A setting that has run many times needs only one RBF.
        let mut seen = std::collections::HashSet::new();
        let mut points = points.to_vec();
        points.retain(|point| seen.insert(Vec::from_iter(point.iter().map(|it| it.to_bits()))));
        let rbfs = rbfs.min(points.len());
        let centre = |rbf: usize| points[(2 * rbf + 1) * points.len() / (2 * rbfs)];
        let centres =
            (0..dimensions.len()).map(|input| (0..rbfs).map(|rbf| centre(rbf)[input]).collect());
        let mut kinds = vec![Kind::Linear; terms.len()];
        kinds.extend(products.iter().map(|(_, kind)| kind));
        kinds.extend(
            ridges
                .iter()
                .map(|it| Kind::Ridge(it.input, it.gate.map(|(input, _)| input)))
                .chain(std::iter::repeat_n(Kind::Rbf, rbfs)),
        );
        Self {
            products: products.into_iter().map(|(pair, _)| pair).collect(),
            centres: centres.collect(),
            sharpness: vec![4.0 / (dimensions.len() as f64).sqrt(); dimensions.len()],
            frame,
            terms,
            ridges,
            kinds,
        }
    }

    pub(super) fn rbf_count(&self) -> usize {
        self.centres[0].len()
    }

    /// Appends the value of each basis function at `inputs` to `values`.
    pub(super) fn evaluate(&self, inputs: &[f64], values: &mut Vec<f64>) {
        let first = values.len();
        values.extend(self.terms.iter().map(|&term| term_at(term, inputs)));
        for &[one, other] in &self.products {
            values.push(values[first + one] * values[first + other]);
        }
        values.extend(self.ridges.iter().map(|&Ridge { input, centre, sharpness, gate }| {
            let is_open = gate.is_none_or(|(gate, choice)| inputs[gate] == choice);
            if is_open {
                or_zero(kernel(((inputs[input] - centre) * sharpness).powi(2)))
            } else {
                0.0
            }
        }));
        let first = values.len();
        values.resize(first + self.rbf_count(), 0.0);
        let rbfs = &mut values[first..];
        (0..inputs.len()).for_each(|input| {
            self.visit_offsets(inputs, input, rbfs, |sum, offset| *sum += offset)
        });
        rbfs.iter_mut().for_each(|value| *value = kernel(*value));
    }

    /// The model with these `weights`, at `inputs`.
    pub(super) fn sum(&self, weights: &[f64], inputs: &[f64]) -> f64 {
        let mut values = Vec::with_capacity(self.kinds.len());
        self.evaluate(inputs, &mut values);
        super::matrix::dot(&values, &weights[..values.len()])
    }

    /// Adds to `slopes` the gradient of a weighted sum of the RBFs at `inputs`, with respect to the
    /// logarithm of each sharpness. `factors` has the weights, and is overwritten.
    pub(super) fn add_slopes(&self, inputs: &[f64], factors: &mut [f64], slopes: &mut [f64]) {
        let mut distances = vec![0.0; factors.len()];
        (0..inputs.len()).for_each(|input| {
            self.visit_offsets(inputs, input, &mut distances, |sum, offset| *sum += offset)
        });
        factors
            .iter_mut()
            .zip(distances)
            .for_each(|(factor, it)| *factor *= -2.0 * kernel(it).powi(2));
        for (input, slope) in slopes.iter_mut().enumerate() {
            self.visit_offsets(inputs, input, factors, |factor, offset| *slope += *factor * offset);
        }
    }

    /// Calls `take` with each RBF's slot and its scaled squared distance along one input. All choices are
    /// equally far apart.
    fn visit_offsets(
        &self,
        inputs: &[f64],
        input: usize,
        slots: &mut [f64],
        mut take: impl FnMut(&mut f64, f64),
    ) {
        let (value, scale) = (inputs[input], self.sharpness[input].powi(2));
        let rbfs = slots.iter_mut().zip(&self.centres[input]);
        let limit = if matches!(self.frame.dimensions[input], Dimension::Choice(_)) {
            0.25
        } else {
            f64::INFINITY
        };
        rbfs.for_each(|(slot, centre)| {
            take(slot, scale * or_zero((value - centre).powi(2)).min(limit))
        });
    }
}

fn term_at((input, choice): (usize, Option<f64>), inputs: &[f64]) -> f64 {
    choice.map_or(or_zero(2.0 * inputs[input] - 1.0), |choice| f64::from(inputs[input] == choice))
}

fn or_zero(number: f64) -> f64 {
    if number.is_nan() { 0.0 } else { number }
}

/// The inverse quadratic kernel. Its heavy tails let RBFs of one width fit features of many widths.
fn kernel(squared_distance: f64) -> f64 {
    1.0 / (1.0 + squared_distance)
}

/// The choices that many of the later `points` have. Each gets ridges of its own, because
/// each method of a solver has its own best numbers.
fn common_choices(terms: &[(usize, Option<f64>)], points: &[&[f64]]) -> Vec<(usize, f64)> {
    let later = &points[points.len() / 2..];
    let share = |(input, choice): (usize, f64)| {
        later.iter().filter(|it| it[input] == choice).count() as f64 / later.len() as f64
    };
    let choices = terms.iter().filter_map(|&(input, choice)| Some((input, choice?)));
    let mut common = Vec::from_iter(choices.filter(|&it| share(it) >= COMMON_SHARE));
    common.sort_by(|&one, &other| share(other).total_cmp(&share(one)));
    common
}

/// Each ridge covers an equal share of the distinct positions of those `points` that pass `gate`.
fn ridges(input: usize, gate: Option<(usize, f64)>, points: &[&[f64]]) -> Vec<Ridge> {
    let passing = points.iter().filter(|it| gate.is_none_or(|(gate, choice)| it[gate] == choice));
    let mut positions = Vec::from_iter(passing.map(|it| it[input]).filter(|it| !it.is_nan()));
    positions.sort_by(f64::total_cmp);
    positions.dedup();
    let last = positions.len().saturating_sub(1);
    let count = RIDGES_PER_NUMBER;
    let edges = Vec::from_iter((0..=count).filter_map(|edge| positions.get(edge * last / count)));
    let wide = edges.windows(2).filter(|pair| pair[1] > pair[0]);
    wide.map(|pair| Ridge {
        input,
        centre: pair[0].midpoint(*pair[1]),
        sharpness: 1.0 / (pair[1] - pair[0]),
        gate,
    })
    .collect()
}
