//! The suites that are built into the binary. A suite's tests must never change.

/// Each suite's name and file.
pub(super) const SUITES: [(&str, &str); 5] = [
    ("final40", include_str!("../../../suites/final40.toml")),
    ("prelim12", include_str!("../../../suites/prelim12.toml")),
    ("samples", include_str!("../../../suites/samples.toml")),
    ("stress", include_str!("../../../suites/stress.toml")),
    ("uneven", include_str!("../../../suites/uneven.toml")),
];

/// The tests in a folder beside the built-in suites, numbered from 1.
pub(super) fn folder(name: &str) -> &'static [&'static str] {
    match name {
        "samples" => &[
            include_str!("../../../suites/samples/party.01.in"),
            include_str!("../../../suites/samples/party.02.in"),
        ],
        _ => &[],
    }
}
