//! The basis functions whose weighted sum is a model: linear terms, quadratic terms, and radial basis
//! functions (RBFs). A *ridge* is an RBF of a single parameter.

use harness::judge::ParameterRange;

/// If there would be more products of two different terms than this, all of them are left out.
const MAX_PRODUCTS: usize = 160;
/// The number of ridges for each numeric parameter. Ridges let the model follow a sharp bend.
const RIDGES_PER_NUMBER: usize = 7;
/// The number of kinds of basis function. Each kind has its own prior, which is fitted to the results.
pub(super) const KINDS: usize = 5;

/// A list of functions of a point.
#[derive(Clone)]
pub(super) struct Basis {
    /// A parameter's index and, for a choice parameter, the choice that the term indicates (one-hot).
    terms: Vec<(usize, Option<f64>)>,
    /// Pairs of `terms`: first the squares, then the others.
    products: Vec<[usize; 2]>,
    /// Each ridge's parameter, centre and sharpness (inverse width).
    ridges: Vec<(usize, f64, f64)>,
    /// The centres of the RBFs, concatenated.
    centres: Vec<f64>,
    is_choice: Vec<bool>,
    /// The RBFs' inverse length scale along each parameter.
    pub(super) sharpness: Vec<f64>,
}

impl Basis {
    /// Has at most `rbfs` RBFs. All RBFs and ridges are placed among `points`, so that the model is most
    /// detailed where the search has sampled most.
    pub(super) fn new(
        ranges: &[ParameterRange],
        points: &[&[f64]],
        rbfs: usize,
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
            pairs.filter(|&[one, other]| terms[one].0 != terms[other].0).take(MAX_PRODUCTS + 1),
        );
        let squares =
            (0..terms.len()).filter(|&term| terms[term].1.is_none()).map(|term| [term; 2]);
        let products =
            squares.chain(if pairs.len() > MAX_PRODUCTS { Vec::new() } else { pairs }).collect();
        let numbers = (0..ranges.len()).filter(|&parameter| has_ridges && !is_choice[parameter]);
        let ridges = numbers.flat_map(|parameter| ridges(parameter, points)).collect();
        let rbfs = rbfs.min(points.len());
        let centres = (0..rbfs)
            .flat_map(|rbf| points[(2 * rbf + 1) * points.len() / (2 * rbfs)])
            .copied()
            .collect();
        let sharpness = vec![4.0 / (ranges.len() as f64).sqrt(); ranges.len()];
        Self { terms, products, ridges, centres, is_choice, sharpness }
    }

    /// The kind of each basis function, in order. The RBFs come last.
    pub(super) fn kinds(&self) -> Vec<usize> {
        let squares = self.products.iter().filter(|[one, other]| one == other).count();
        let counts: [usize; KINDS] = [
            self.terms.len(),
            squares,
            self.products.len() - squares,
            self.ridges.len(),
            self.rbf_count(),
        ];
        counts
            .into_iter()
            .enumerate()
            .flat_map(|(kind, count)| std::iter::repeat_n(kind, count))
            .collect()
    }

    pub(super) fn rbf_count(&self) -> usize {
        self.centres.len() / self.sharpness.len()
    }

    /// Calls `take` with the value of each basis function at `point`, in order.
    pub(super) fn visit(&self, point: &[f64], mut take: impl FnMut(f64)) {
        let term = |index: usize| match self.terms[index] {
            (parameter, Some(choice)) => f64::from(point[parameter] == choice),
            (parameter, None) => 2.0 * point[parameter] - 1.0,
        };
        (0..self.terms.len()).for_each(|index| take(term(index)));
        self.products.iter().for_each(|&[one, other]| take(term(one) * term(other)));
        for &(parameter, middle, sharpness) in &self.ridges {
            take(kernel(((point[parameter] - middle) * sharpness).powi(2)));
        }
        (0..self.rbf_count()).for_each(|rbf| take(kernel(self.offsets(point, rbf).sum())));
    }

    /// The model with these `weights`, at `point`.
    pub(super) fn sum(&self, weights: &[f64], point: &[f64]) -> f64 {
        let (mut sum, mut weights) = (0.0, weights.iter());
        self.visit(point, |value| sum += value * weights.next().unwrap_or(&0.0));
        sum
    }

    /// Adds to `slopes` the gradient of an RBF at `point` with respect to the logarithm of each
    /// sharpness, multiplied by `factor`.
    pub(super) fn add_slopes(&self, point: &[f64], rbf: usize, factor: f64, slopes: &mut [f64]) {
        let factor = -2.0 * factor * kernel(self.offsets(point, rbf).sum()).powi(2);
        slopes
            .iter_mut()
            .zip(self.offsets(point, rbf))
            .for_each(|(slope, offset)| *slope += factor * offset);
    }

    /// The scaled squared distance from an RBF's centre along each parameter. All choices are equally
    /// far apart.
    fn offsets(&self, point: &[f64], rbf: usize) -> impl Iterator<Item = f64> {
        let centre = &self.centres[rbf * point.len()..][..point.len()];
        let parameters = point.iter().zip(centre).zip(&self.sharpness).zip(&self.is_choice);
        parameters.map(|(((position, centre), sharpness), &is_choice)| {
            let apart =
                if is_choice { 0.5 * f64::from(position != centre) } else { position - centre };
            (apart * sharpness).powi(2)
        })
    }
}

/// The inverse quadratic kernel. Its heavy tails let RBFs of one width fit features of many widths.
fn kernel(squared_distance: f64) -> f64 {
    1.0 / (1.0 + squared_distance)
}

/// Each ridge covers an equal share of `points`.
fn ridges(parameter: usize, points: &[&[f64]]) -> Vec<(usize, f64, f64)> {
    let mut positions = Vec::from_iter(points.iter().map(|point| point[parameter]));
    positions.sort_by(f64::total_cmp);
    let edges = (0..=RIDGES_PER_NUMBER)
        .map(|edge| positions[edge * (positions.len() - 1) / RIDGES_PER_NUMBER]);
    let edges = Vec::from_iter(edges);
    let wide = edges.windows(2).filter(|pair| pair[1] > pair[0]);
    wide.map(|pair| (parameter, (pair[0] + pair[1]) / 2.0, 1.0 / (pair[1] - pair[0]))).collect()
}
