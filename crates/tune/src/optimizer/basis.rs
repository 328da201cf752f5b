//! The simple shapes whose weighted sum is a model: slopes, a quadratic, and bumps.

use harness::judge::ParameterRange;

/// Products of two terms are left out where there would be more of them than this.
const MOST_PRODUCTS: usize = 160;
/// Bumps along each single number, which can follow a corner.
const RIDGES_PER_NUMBER: usize = 7;
/// Each kind of shape has its own prior weight, which the results decide.
pub(super) const KINDS: usize = 5;

/// Each shape is a function of a point.
#[derive(Clone)]
pub(super) struct Basis {
    /// A parameter, and for a choice which one the term stands for.
    terms: Vec<(usize, Option<f64>)>,
    /// Pairs of `terms`: first the squares, then the others.
    products: Vec<[usize; 2]>,
    /// A parameter, the middle of a bump along it, and its sharpness.
    ridges: Vec<(usize, f64, f64)>,
    /// The middles of the round bumps, one after another.
    centres: Vec<f64>,
    is_choice: Vec<bool>,
    /// How fast the round bumps fall off along each parameter.
    pub(super) sharpness: Vec<f64>,
}

impl Basis {
    /// With at most `bumps` round ones. All bumps lie where `points` do, so that the model is finest
    /// where the search has looked most.
    pub(super) fn new(
        ranges: &[ParameterRange],
        points: &[&[f64]],
        bumps: usize,
        has_ridges: bool,
    ) -> Self {
        let is_choice = Vec::from_iter(ranges.iter().map(|range| range.choice_count().is_some()));
        let terms_of = |(parameter, range): (usize, &ParameterRange)| match range.choice_count() {
            Some(count) => {
                Vec::from_iter((0..count).map(|choice| (parameter, Some(choice as f64))))
            }
            None => vec![(parameter, None)],
        };
        let terms = Vec::from_iter(ranges.iter().enumerate().flat_map(terms_of));
        let pairs = (0..terms.len()).flat_map(|one| (0..one).map(move |other| [one, other]));
        let pairs = Vec::from_iter(
            pairs.filter(|&[one, other]| terms[one].0 != terms[other].0).take(MOST_PRODUCTS + 1),
        );
        let squares =
            (0..terms.len()).filter(|&term| terms[term].1.is_none()).map(|term| [term; 2]);
        let products =
            squares.chain(if pairs.len() > MOST_PRODUCTS { Vec::new() } else { pairs }).collect();
        let numbers = (0..ranges.len()).filter(|&parameter| has_ridges && !is_choice[parameter]);
        let ridges = numbers.flat_map(|parameter| ridges(parameter, points)).collect();
        let bumps = bumps.min(points.len());
        let centres = (0..bumps)
            .flat_map(|bump| points[(2 * bump + 1) * points.len() / (2 * bumps)])
            .copied()
            .collect();
        let sharpness = vec![4.0 / (ranges.len() as f64).sqrt(); ranges.len()];
        Self { terms, products, ridges, centres, is_choice, sharpness }
    }

    /// The kind of each shape, in order. The round bumps come last.
    pub(super) fn kinds(&self) -> Vec<usize> {
        let squares = self.products.iter().filter(|[one, other]| one == other).count();
        let counts: [usize; KINDS] = [
            self.terms.len(),
            squares,
            self.products.len() - squares,
            self.ridges.len(),
            self.bump_count(),
        ];
        counts
            .into_iter()
            .enumerate()
            .flat_map(|(kind, count)| std::iter::repeat_n(kind, count))
            .collect()
    }

    pub(super) fn bump_count(&self) -> usize {
        self.centres.len() / self.sharpness.len()
    }

    /// Shows each shape's value at `point` to `take`, in order.
    pub(super) fn visit(&self, point: &[f64], mut take: impl FnMut(f64)) {
        let term = |index: usize| match self.terms[index] {
            (parameter, Some(choice)) => f64::from(point[parameter] == choice),
            (parameter, None) => 2.0 * point[parameter] - 1.0,
        };
        (0..self.terms.len()).for_each(|index| take(term(index)));
        self.products.iter().for_each(|&[one, other]| take(term(one) * term(other)));
        for &(parameter, middle, sharpness) in &self.ridges {
            take(bell(((point[parameter] - middle) * sharpness).powi(2)));
        }
        (0..self.bump_count()).for_each(|bump| take(bell(self.offsets(point, bump).sum())));
    }

    /// The model with these `weights`, at `point`.
    pub(super) fn sum(&self, weights: &[f64], point: &[f64]) -> f64 {
        let (mut sum, mut weights) = (0.0, weights.iter());
        self.visit(point, |value| sum += value * weights.next().unwrap_or(&0.0));
        sum
    }

    /// Adds `factor` times the change of a round bump at `point` with the logarithm of each
    /// sharpness.
    pub(super) fn add_slopes(&self, point: &[f64], bump: usize, factor: f64, slopes: &mut [f64]) {
        let factor = -2.0 * factor * bell(self.offsets(point, bump).sum()).powi(2);
        slopes
            .iter_mut()
            .zip(self.offsets(point, bump))
            .for_each(|(slope, offset)| *slope += factor * offset);
    }

    /// The squared distance from a round bump along each parameter. All choices are equally far
    /// apart.
    fn offsets(&self, point: &[f64], bump: usize) -> impl Iterator<Item = f64> {
        let centre = &self.centres[bump * point.len()..][..point.len()];
        let parameters = point.iter().zip(centre).zip(&self.sharpness).zip(&self.is_choice);
        parameters.map(|(((place, centre), sharpness), &is_choice)| {
            let apart = if is_choice { 0.5 * f64::from(place != centre) } else { place - centre };
            (apart * sharpness).powi(2)
        })
    }
}

/// Its long tails let bumps of one width make up shapes of many.
fn bell(squared_distance: f64) -> f64 {
    1.0 / (1.0 + squared_distance)
}

/// Each covers an equal share of `points`.
fn ridges(parameter: usize, points: &[&[f64]]) -> Vec<(usize, f64, f64)> {
    let mut places = Vec::from_iter(points.iter().map(|point| point[parameter]));
    places.sort_by(f64::total_cmp);
    let edges =
        (0..=RIDGES_PER_NUMBER).map(|edge| places[edge * (places.len() - 1) / RIDGES_PER_NUMBER]);
    let edges = Vec::from_iter(edges);
    let wide = edges.windows(2).filter(|pair| pair[1] > pair[0]);
    wide.map(|pair| (parameter, (pair[0] + pair[1]) / 2.0, 1.0 / (pair[1] - pair[0]))).collect()
}
