//! Designs, and what is asked of them.

use std::path::PathBuf;

use pyo3::prelude::*;
use ringspan_io::{Output, internal};

use crate::convert::{Keywords, Result, borrowed, decode, json};
use crate::input::{Input, Line};
use crate::threads::detached;

/// A design with the input that it is for.
#[pyclass(frozen, module = "ringspan._native")]
pub(crate) struct Design {
    pub input: Py<Input>,
    pub design: ringspan::Design,
}

impl Design {
    fn input(&self) -> &ringspan_io::Input {
        &self.input.get().0
    }
}

#[pymethods]
impl Design {
    /// Restores a pickle.
    #[new]
    fn new(input: Py<Input>, text: &str) -> Result<Self> {
        Ok(Self { input, design: serde_json::from_str(text)? })
    }

    fn __getnewargs__(&self, py: Python<'_>) -> Result<(Py<Input>, String)> {
        Ok((self.input.clone_ref(py), json(&self.design)?))
    }

    /// All that can be said without going through the groups, as JSON.
    fn facts(&self) -> Result<String> {
        let design = &self.design;
        json(&serde_json::json!({
            "rules": design.rules,
            "unit": design.unit,
            "cost": design.cost,
            "costs": design.costs,
            "length": design.length,
            "lower_bound": design.lower_bound,
            "gap": design.gap,
            "optimal": design.optimal,
            "guarantee": design.guarantee,
            "warnings": design.warnings,
            "groups": design.groups.len(),
        }))
    }

    /// The bill of quantities as JSON, which is null without prices.
    fn bill(&self) -> Result<String> {
        json(&self.design.bill())
    }

    /// The path of each link that has one, group by group.
    fn paths(&self) -> Vec<Option<Line>> {
        let line = |path: &Vec<[f64; 2]>| {
            let positions = path.iter().map(|&point| internal::position_at(self.input(), point));
            self.input.get().drawn(&positions.collect::<Vec<_>>())
        };
        let links = self.design.groups.iter().flat_map(|group| &group.links);
        links.map(|link| link.path.as_ref().map(line)).collect()
    }

    fn summary(&self) -> String {
        ringspan_io::summary(self.input(), &self.design)
    }

    /// The tables, as JSON.
    fn schedules(&self, py: Python<'_>) -> Result<String> {
        detached(py, || Ok(internal::schedules_json(self.input(), &self.design)?))
    }

    fn render(&self, py: Python<'_>, extension: &str) -> Result<Vec<u8>> {
        detached(py, || Ok(ringspan_io::render(extension, self.input(), &self.design)?))
    }

    fn save(&self, py: Python<'_>, paths: Vec<PathBuf>, inputs: Vec<PathBuf>) -> Result<()> {
        detached(py, || {
            let mut outputs = Vec::new();
            for path in paths {
                let output = Output::prepare(path, &borrowed(&inputs))?;
                output.check(self.input(), &self.design.rules)?;
                outputs.push(output);
            }
            Ok(outputs.iter().try_for_each(|output| output.write(self.input(), &self.design))?)
        })
    }

    /// The verdict as JSON and as text.
    fn verify(&self, py: Python<'_>) -> Result<(String, String)> {
        detached(py, || {
            let verdict = ringspan::verify(self.input().instance(), &self.design)?;
            Ok((json(&verdict)?, internal::verdict_text(&self.design, &verdict)))
        })
    }

    /// The failures as JSON, and the worst as text.
    fn failures(&self, py: Python<'_>, most_rows: usize) -> Result<(String, String)> {
        detached(py, || {
            let failures = ringspan::failures(self.input().instance(), &self.design)?;
            Ok((json(&failures)?, internal::failures_text(&failures, most_rows)))
        })
    }

    fn save_failures(&self, py: Python<'_>, path: PathBuf, inputs: Vec<PathBuf>) -> Result<()> {
        detached(py, || {
            let output = internal::FailuresOutput::prepare(&path, &borrowed(&inputs))?;
            let failures = ringspan::failures(self.input().instance(), &self.design)?;
            Ok(output.write(self.input(), &self.design, &failures)?)
        })
    }
}

#[pyclass(frozen, module = "ringspan._native")]
pub(crate) struct DesignFile(pub ringspan_io::DesignFile);

#[pymethods]
impl DesignFile {
    #[staticmethod]
    fn read(py: Python<'_>, path: PathBuf) -> Result<Self> {
        detached(py, || Ok(Self(ringspan_io::DesignFile::read(path)?)))
    }

    #[staticmethod]
    fn parse(py: Python<'_>, text: &str) -> Result<Self> {
        detached(py, || Ok(Self(ringspan_io::DesignFile::parse("the design", text)?)))
    }

    fn read_options(&self, input: PathBuf) -> Result<String> {
        json(&self.0.read_options(&input))
    }

    fn rules(&self) -> Result<String> {
        json(&self.0.rules())
    }

    fn design(&self, py: Python<'_>, input: Py<Input>, rules: Keywords) -> Result<Design> {
        detached(py, || {
            let design = internal::design_for(self.0.clone(), &input.get().0, &decode(&rules)?)?;
            Ok(Design { input, design })
        })
    }
}
