//! Times programs beside Maude: `scripts/benchmark [PATH…] [-- --engine E]`, by default all of `examples/`.
//!
//! Our figure is the whole process, the median of three runs. Maude's is the time that it reports for rewriting
//! alone, on what `lrr convert` writes. Results are not compared.

use std::ffi::{OsStr, OsString};
use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode, Stdio};
use std::time::Instant;

const LRR: &str = env!("CARGO_BIN_EXE_lrr");
const TIMEOUT_SECONDS: &str = "120";
/// Maude evaluates arguments first, so a lazy program never ends there. It is given up at this multiple of our time.
const MOST_SPEED_UP: f64 = 500.0;
/// Below this Maude's clock is too coarse, and a process is mostly its start.
const LEAST_COMPARED_SECONDS: f64 = 0.05;

fn main() -> ExitCode {
    let words: Vec<OsString> = std::env::args_os().skip(1).filter(|word| word != "--bench").collect();
    let mut parts = words.splitn(2, |word| word == "--");
    let (paths, options) = (parts.next().unwrap_or_default(), parts.next().unwrap_or_default());
    let files = match programs(paths) {
        Ok(files) => files,
        Err(cause) => {
            eprintln!("error: {cause}");
            return ExitCode::FAILURE;
        }
    };
    println!("| Program | LRR, s | Maude, s | Speed-up |\n|---|--:|--:|--:|");
    let (mut ratios, mut timed) = (Vec::new(), 0);
    for file in files {
        let name = file.file_name().unwrap_or_default().display();
        match our_seconds(&file, options)
            .inspect(|_| timed += 1)
            .map(|ours| (ours, maude_seconds(&file, ours * MOST_SPEED_UP)))
        {
            Ok((ours, Ok(maude))) if maude >= LEAST_COMPARED_SECONDS => {
                println!("| `{name}` | {ours:.3} | {maude:.3} | {:.1} |", maude / ours);
                ratios.push(maude / ours);
            }
            Ok((ours, Ok(maude))) => println!("| `{name}` | {ours:.3} | {maude:.3} | too short |"),
            Ok((ours, Err(reason))) => println!("| `{name}` | {ours:.3} | | {reason} |"),
            Err(reason) => println!("| `{name}` | | | {reason} |"),
        }
    }
    if !ratios.is_empty() {
        let mean = ratios.iter().map(|ratio| ratio.ln()).sum::<f64>() / ratios.len() as f64;
        println!("\nGeometric mean of {} speed-ups: {:.1}", ratios.len(), mean.exp());
    }
    if timed == 0 {
        eprintln!("error: there is no .m, .lrr or .rec file that runs");
        return ExitCode::FAILURE;
    }
    ExitCode::SUCCESS
}

fn programs(paths: &[OsString]) -> walkdir::Result<Vec<PathBuf>> {
    let examples = [Path::new(env!("CARGO_MANIFEST_DIR")).join("../examples").into_os_string()];
    let roots = if paths.is_empty() { &examples[..] } else { paths };
    let entries = roots.iter().flat_map(|root| walkdir::WalkDir::new(root).sort_by_file_name());
    let entries = entries.collect::<walkdir::Result<Vec<_>>>()?;
    let is_program = |path: &PathBuf| matches!(path.extension().and_then(OsStr::to_str), Some("m" | "lrr" | "rec"));
    Ok(entries.into_iter().map(walkdir::DirEntry::into_path).filter(is_program).collect())
}

fn our_seconds(file: &Path, options: &[OsString]) -> Result<f64, &'static str> {
    let mut command = Command::new(LRR);
    command
        .args(["run", "--timeout", TIMEOUT_SECONDS])
        .args(options)
        .arg(file)
        .stdout(Stdio::null())
        .stderr(Stdio::null());
    let mut times = [0.0; 3];
    for time in &mut times {
        let start = Instant::now();
        command.status().ok().filter(|status| status.success()).ok_or("`lrr run` fails")?;
        *time = start.elapsed().as_secs_f64();
    }
    times.sort_by(f64::total_cmp);
    Ok(times[1])
}

fn maude_seconds(file: &Path, most_seconds: f64) -> Result<f64, &'static str> {
    let converted = Command::new(LRR).args(["convert", "--to", "maude"]).arg(file).output();
    let module = converted.ok().filter(|done| done.status.success()).ok_or("not convertible")?.stdout;
    let source = tempfile::Builder::new().suffix(".maude").tempfile().map_err(|_| "no temporary file")?;
    std::fs::write(&source, module).map_err(|_| "no temporary file")?;
    // Maude recurses over terms.
    let script = r#"ulimit -s "$(ulimit -H -s)"; ulimit -v 8000000; ulimit -t "$1"; exec maude -no-banner -no-advise -no-wrap -batch "$0""#;
    let done = Command::new("sh")
        .args(["-c", script])
        .arg(source.path())
        .arg(most_seconds.ceil().min(300.0).to_string())
        .stdin(Stdio::null())
        .output();
    let report = done.ok().filter(|done| done.status.success()).ok_or("Maude was given up")?.stdout;
    let milliseconds =
        |line: &str| line.strip_prefix("rewrites: ")?.split_once(" in ")?.1.split_once("ms")?.0.parse::<f64>().ok();
    let total = String::from_utf8_lossy(&report).lines().filter_map(milliseconds).reduce(|sum, time| sum + time);
    Ok(total.ok_or("Maude reduced no term")? / 1e3)
}
