//! The `lrr` section of the client's settings.

use std::path::PathBuf;
use std::time::Duration;

use lrr_engine::internal::{Choice, Engine, Strategy};
use serde_json::Value;

use crate::words::sentence;
use crate::workspace::Settings;

/// The settings, and a sentence for each value that is refused and left at its default.
pub fn read(section: &Value) -> (Settings, Vec<String>) {
    let (mut settings, mut reader) = (Settings::default(), Reader { section, complaints: Vec::new() });
    let bytes = |mebibytes: u64| usize::try_from(mebibytes).unwrap_or(usize::MAX).saturating_mul(1 << 20);
    let automatic = &mut settings.automatic;
    automatic.steps = reader.positive("automatic.maxSteps").unwrap_or(automatic.steps);
    automatic.time = reader.positive("automatic.milliseconds").map_or(automatic.time, Duration::from_millis);
    automatic.memory = reader.positive("automatic.memoryMiB").map_or(automatic.memory, bytes);
    settings.evaluate_memory = reader.positive("evaluate.memoryMiB").map_or(settings.evaluate_memory, bytes);
    settings.inlay_results = reader.get("inlayHints.results", "true or false", Value::as_bool).unwrap_or_default();
    settings.import_folders = reader.get("importFolders", "a list of folders", folders).unwrap_or_default();
    settings.choice = reader.choice();
    (settings, reader.complaints)
}

struct Reader<'a> {
    section: &'a Value,
    complaints: Vec<String>,
}

impl Reader<'_> {
    /// A strategy that the engine lacks gives way to the engine's own.
    fn choice(&mut self) -> Choice {
        let engines = format!("one of {}", Engine::ALL.map(Engine::name).join(", "));
        let engine = self.get("engine", &engines, |value| Engine::named(value.as_str()?)).unwrap_or_default();
        let strategies = format!("one of default, {}", Strategy::ALL.map(Strategy::name).join(", "));
        let strategy = self.get("strategy", &strategies, |value| match value.as_str()? {
            "default" => Some(None),
            name => Strategy::named(name).map(Some),
        });
        Choice::new(engine, strategy.flatten()).unwrap_or_else(|refusal| {
            self.complaints.push(sentence(&format!("the setting lrr.strategy is ignored: {refusal}")));
            Choice::new(engine, None).unwrap_or_default()
        })
    }

    fn positive(&mut self, name: &str) -> Option<u64> {
        self.get(name, "a number, at least 1", |value| Some(value.as_f64().filter(|&number| number >= 1.0)? as u64))
    }

    /// A client may nest `a.b` or keep its dot.
    fn get<T>(&mut self, name: &str, expected: &str, convert: impl Fn(&Value) -> Option<T>) -> Option<T> {
        let nested = || self.section.pointer(&format!("/{}", name.replace('.', "/")));
        let value = self.section.get(name).or_else(nested).filter(|value| !value.is_null())?;
        let converted = convert(value);
        self.complaints.extend(converted.is_none().then(|| format!("The setting lrr.{name} must be {expected}.")));
        converted
    }
}

fn folders(value: &Value) -> Option<Vec<PathBuf>> {
    let folder = |text: &str| match (text.strip_prefix("~/"), std::env::home_dir()) {
        (Some(rest), Some(home)) => home.join(rest),
        _ => PathBuf::from(text),
    };
    match value {
        // Lua has one empty table for both.
        Value::Object(fields) if fields.is_empty() => Some(Vec::new()),
        _ => value.as_array()?.iter().map(|entry| entry.as_str().map(folder)).collect(),
    }
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    #[test]
    fn a_wrong_value_is_named_and_spares_the_others() {
        let (settings, complaints) =
            read(&json!({ "automatic": { "maxSteps": 0, "memoryMiB": 3 }, "inlayHints.results": true }));
        assert_eq!(complaints, ["The setting lrr.automatic.maxSteps must be a number, at least 1."]);
        assert_eq!(
            (settings.automatic.steps, settings.automatic.memory, settings.inlay_results),
            (10_000_000, 3 << 20, true)
        );
    }
}
