//! The attributes of `--by`, as numbers that a model can use.

use harness::store::Manifest;

/// A test's value for each [`Feature`].
pub(crate) type Context = Vec<f64>;

/// An attribute on a linear or a logarithmic scale. Over the tests, it has the mean 0 and the span 1.
pub(crate) struct Feature {
    pub(crate) attribute: String,
    pub(crate) is_logarithmic: bool,
    /// Whether the model uses this scale of the attribute, because it spreads the tests more evenly.
    pub(crate) is_modelled: bool,
    /// On this scale, and before the feature is normalised.
    pub(crate) mean: f64,
    pub(crate) span: f64,
}

#[derive(Default)]
pub(crate) struct Features {
    /// An attribute that is the same in all the tests has no feature.
    pub(crate) list: Vec<Feature>,
    /// For each test of the run.
    pub(crate) contexts: Vec<Context>,
    /// The tests on which some attribute is lowest or highest.
    extremes: Vec<usize>,
}

impl Features {
    pub(crate) fn new(attributes: &[String], Manifest { tests, rules, .. }: &Manifest) -> Self {
        let values = |name| Vec::from_iter(tests.iter().map(|test| test.attribute(name, rules)));
        Self::of_values(tests.len(), attributes.iter().map(|name| (name.clone(), values(name))))
    }

    /// Each attribute comes with its value on each test. An unreadable test has none.
    pub(crate) fn of_values(
        tests: usize,
        attributes: impl Iterator<Item = (String, Vec<Option<f64>>)>,
    ) -> Self {
        let mut features =
            Self { list: Vec::new(), contexts: vec![Vec::new(); tests], extremes: Vec::new() };
        for (attribute, values) in attributes {
            let scales = [false, true].map(|it| Feature::new(&attribute, it, &values));
            let mut scales = Vec::from_iter(scales.into_iter().flatten());
            let skew = |feature: &Feature| {
                values.iter().flatten().map(|&it| feature.of(it).powi(3)).sum::<f64>().abs()
            };
            if let Some(even) = scales.iter_mut().min_by(|a, b| skew(a).total_cmp(&skew(b))) {
                even.is_modelled = true;
            }
            for (context, value) in features.contexts.iter_mut().zip(&values) {
                context.extend(scales.iter().map(|it| value.map_or(0.0, |value| it.of(value))));
            }
            let tests =
                || values.iter().enumerate().filter_map(|(test, value)| Some((test, (*value)?)));
            let ends = [
                tests().min_by(|a, b| a.1.total_cmp(&b.1)),
                tests().max_by(|a, b| a.1.total_cmp(&b.1)),
            ];
            features.extremes.extend(ends.into_iter().flatten().map(|(test, _)| test));
            features.list.extend(scales);
        }
        features
    }

    /// The indices of the features that the model uses: one for each attribute.
    pub(crate) fn modelled(&self) -> impl Iterator<Item = usize> {
        (0..self.list.len()).filter(|&feature| self.list[feature].is_modelled)
    }

    /// The contexts in which a policy is most likely to reach a forbidden combination.
    pub(crate) fn extremes(&self) -> impl Iterator<Item = &[f64]> {
        self.extremes.iter().map(|&test| &self.contexts[test][..])
    }

    /// The index of the same attribute on the other scale, if it has both.
    pub(crate) fn other_scale(&self, feature: usize) -> Option<usize> {
        let attribute = &self.list[feature].attribute;
        (0..self.list.len()).find(|&it| it != feature && self.list[it].attribute == *attribute)
    }
}

impl Feature {
    fn new(attribute: &str, is_logarithmic: bool, values: &[Option<f64>]) -> Option<Self> {
        let scaled = values.iter().flatten().map(|&it| if is_logarithmic { it.ln() } else { it });
        let mean = scaled.clone().sum::<f64>() / scaled.clone().count() as f64;
        let span = scaled.clone().reduce(f64::max)? - scaled.reduce(f64::min)?;
        let attribute = attribute.to_owned();
        (mean.is_finite() && span.is_normal()).then_some(Self {
            attribute,
            is_logarithmic,
            is_modelled: false,
            mean,
            span,
        })
    }

    fn of(&self, value: f64) -> f64 {
        (if self.is_logarithmic { value.ln() } else { value } - self.mean) / self.span
    }

    /// The attribute's value where this feature has the value `normalised`.
    pub(crate) fn attribute_at(&self, normalised: f64) -> f64 {
        let scaled = self.mean + normalised * self.span;
        if self.is_logarithmic { scaled.exp() } else { scaled }
    }
}
