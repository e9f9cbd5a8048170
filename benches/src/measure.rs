//! Checks a contestant's answer, then times it: in processes of its own, and warm under criterion.

use std::fs::File;
use std::io::{self, BufReader, Write};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Duration;

use criterion::{Criterion, SamplingMode};
use peers::{Contestant, timed};
use serde_json::Value;

use crate::contestants::{self, GLR, LR};
use crate::inputs::Sample;
use crate::report::Comparison;

/// A parse that takes longer than this is run once.
const VERY_SLOW: Duration = Duration::from_secs(8);
/// A parse that takes longer than this would keep criterion's samples waiting, and is run three times.
const SLOW: Duration = Duration::from_millis(250);
const PIPE_BYTES: usize = 64 << 10;
const MOST_PROCESSES: usize = 5;
const TIME_FOR_PROCESSES: Duration = Duration::from_secs(2);

/// One input of one language.
pub struct Work {
    pub title: String,
    pub language: &'static str,
    pub file: PathBuf,
    pub answer: String,
}

/// Seconds and bytes.
#[derive(Clone, Copy)]
pub struct Figures {
    pub warm: Option<f64>,
    /// Half of criterion's 95% confidence interval for `warm`, as a share of it.
    pub uncertainty: Option<f64>,
    pub cold: f64,
    pub peak: f64,
}

impl Figures {
    /// The warm time, as a multiple of another.
    pub fn over(self, other: Self) -> f64 {
        self.warm.unwrap() / other.warm.unwrap()
    }
}

pub struct Measured {
    pub work: String,
    pub parser: String,
    pub figures: Figures,
}

pub struct Bench {
    criterion: Criterion,
    folder: PathBuf,
    forkline: PathBuf,
    measured: Vec<Measured>,
    /// Those of the row that is running.
    pub comparisons: Vec<Comparison>,
}

/// The whole of a contestant's own process: prints the parse's nanoseconds, and perhaps its answer.
pub fn parse_once(contestant: &str, file: &Path, answers: bool) {
    let (language, parser) = contestant.split_once('/').unwrap();
    let mut parse = contestants::build(language, parser, std::fs::read(file).unwrap());
    let (time, answer) = parse(answers);
    println!("{} {}", time.as_nanos(), answer.unwrap_or_default());
}

impl Bench {
    pub fn new(folder: PathBuf, forkline: PathBuf) -> Self {
        let criterion = Criterion::default()
            .output_directory(&folder.join("criterion"))
            .sample_size(15)
            .nresamples(2000)
            .warm_up_time(Duration::from_millis(200))
            .measurement_time(Duration::from_millis(2500));
        Self {
            criterion,
            folder,
            forkline,
            measured: Vec::new(),
            comparisons: Vec::new(),
        }
    }

    pub fn folder(&self) -> &Path {
        &self.folder
    }

    pub fn figures(&self) -> &[Measured] {
        &self.measured
    }

    pub fn work(&self, title: &str, language: &'static str, sample: Sample) -> Work {
        let file = self
            .folder
            .join(format!("{language}-{}.txt", sample.text.len()));
        std::fs::write(&file, sample.text).unwrap();
        Work {
            title: title.to_owned(),
            language,
            file,
            answer: sample.answer,
        }
    }

    /// Parses in a new process. Gives the parse's time, the answer if asked, and the process's figures.
    pub fn ask(&self, work: &Work, parser: &str, answers: bool) -> (Duration, String, Figures) {
        let (printed, figures) = self.process(&own_process(work, parser, answers));
        let (nanoseconds, answer) = printed.split_once(' ').unwrap();
        let time = Duration::from_nanos(nanoseconds.parse().unwrap());
        (time, answer.trim().to_owned(), figures)
    }

    pub fn measure(&mut self, work: &Work, parser: &str) -> Figures {
        self.measure_after_checking(work, work, parser)
    }

    /// For a parser that can give its answer only on some smaller work.
    pub fn measure_after_checking(&mut self, checked: &Work, work: &Work, parser: &str) -> Figures {
        let (mut time, answer, mut figures) = self.ask(checked, parser, true);
        assert_eq!(
            answer, checked.answer,
            "{parser} is wrong on {}",
            checked.title
        );
        if checked.file != work.file {
            (time, _, figures) = self.ask(work, parser, false);
        }
        figures.warm = Some(time.as_secs_f64());
        if time < VERY_SLOW {
            figures = self.fastest_process(&self.cold_command(work, parser));
            let input = std::fs::read(&work.file).unwrap();
            let mut parse = contestants::build(work.language, parser, input);
            (figures.warm, figures.uncertainty) = self.median(&mut parse);
        }
        self.record(&work.title, parser, figures)
    }

    /// Several parsers on one work.
    pub fn measure_each<const N: usize>(
        &mut self,
        work: &Work,
        parsers: [&str; N],
    ) -> [Figures; N] {
        parsers.map(|parser| self.measure(work, parser))
    }

    /// Checks each parser's answer, and gives its fastest warm parse in seconds. Most of these parsers are
    /// equally fast, so they take many short turns, and each gets a quiet moment.
    pub fn warm_times(work: &Work, parsers: &[&str]) -> Vec<f64> {
        const SHORT_TURNS: usize = 10;
        let checked = |&parser: &&str| {
            let input = std::fs::read(&work.file).unwrap();
            let mut parse = contestants::build(work.language, parser, input);
            let answer = parse(true).1.unwrap();
            assert_eq!(answer, work.answer, "{parser} is wrong on {}", work.title);
            (parse, Duration::MAX)
        };
        let mut entrants: Vec<_> = parsers.iter().map(checked).collect();
        for _ in 0..SHORT_TURNS {
            for (parse, fastest) in &mut entrants {
                *fastest = parse(false).0.min(parse(false).0).min(*fastest);
            }
        }
        entrants
            .iter()
            .map(|(_, time)| time.as_secs_f64())
            .collect()
    }

    pub fn record(&mut self, work: &str, parser: &str, figures: Figures) -> Figures {
        eprintln!("measured {parser} on {work}");
        self.measured.push(Measured {
            work: work.to_owned(),
            parser: parser.to_owned(),
            figures,
        });
        figures
    }

    /// Notes Forkline's time to a result as a multiple of a peer's, and gives that.
    pub fn compare(&mut self, work: &str, result: &str, peer: &str, ratio: f64) -> f64 {
        let [work, result, peer] = [work, result, peer].map(str::to_owned);
        self.comparisons.push(Comparison {
            work,
            result,
            peer,
            ratio,
        });
        ratio
    }

    pub fn forkline(&self) -> Command {
        Command::new(&self.forkline)
    }

    /// `forkline parse` on the work, with these options.
    pub fn command_line(&self, work: &Work, options: &[&str]) -> Command {
        let mut command = self.forkline();
        command
            .arg("parse")
            .arg(contestants::grammar_argument(work.language));
        command.args(options).arg("-f").arg(&work.file);
        command
    }

    fn cold_command(&self, work: &Work, parser: &str) -> Command {
        match (work.language, parser) {
            // The command line takes no tokens, and these grammars need more than their file.
            ("expression" | "c tokens" | "python" | "look-behind" | "noignore", _) => {
                own_process(work, parser, false)
            }
            (_, GLR) => self.command_line(work, &["--count"]),
            (_, LR) => self.command_line(work, &["--count", "--driver", "lr"]),
            _ => own_process(work, parser, false),
        }
    }

    pub fn fastest_process(&self, command: &Command) -> Figures {
        let mut runs: Vec<Figures> = Vec::new();
        let spent = |runs: &[Figures]| runs.iter().map(|run| run.cold).sum::<f64>();
        while runs.len() < MOST_PROCESSES && spent(&runs) < TIME_FOR_PROCESSES.as_secs_f64() {
            runs.push(self.run(command, &mut io::sink()));
        }
        runs.into_iter()
            .min_by(|a, b| a.cold.total_cmp(&b.cold))
            .unwrap()
    }

    /// What a command prints, and its figures.
    pub fn process(&self, command: &Command) -> (String, Figures) {
        let mut printed = Vec::new();
        let figures = self.run(command, &mut printed);
        (String::from_utf8(printed).unwrap(), figures)
    }

    /// Runs under GNU time, since a child of this process would inherit its peak memory.
    fn run(&self, command: &Command, printed: &mut impl Write) -> Figures {
        let report = self.folder.join("peak.txt");
        let mut wrapped = Command::new("time");
        wrapped.args(["-f", "%M", "-o"]).arg(&report);
        wrapped.arg(command.get_program()).args(command.get_args());
        let complaints = self.folder.join("stderr.txt");
        wrapped
            .stdout(Stdio::piped())
            .stderr(File::create(&complaints).unwrap());
        let (time, status) = timed(|| {
            let mut child = wrapped.spawn().expect("GNU time is installed");
            let mut pipe = BufReader::with_capacity(PIPE_BYTES, child.stdout.take().unwrap());
            io::copy(&mut pipe, printed).unwrap();
            child.wait().unwrap()
        });
        let complaint = std::fs::read_to_string(complaints).unwrap();
        assert!(status.success(), "{command:?} failed: {complaint}");
        let kibibytes: f64 = std::fs::read_to_string(report)
            .unwrap()
            .trim()
            .parse()
            .unwrap();
        Figures {
            warm: None,
            uncertainty: None,
            cold: time.as_secs_f64(),
            peak: kibibytes * 1024.0,
        }
    }

    /// The median time for one warm parse in seconds, and its uncertainty if criterion has measured it.
    fn median(&mut self, parse: &mut Contestant) -> (Option<f64>, Option<f64>) {
        let mut times = [parse(false).0, parse(false).0, Duration::ZERO];
        if times[1] >= SLOW {
            times[2] = parse(false).0;
            times.sort_unstable();
            return (Some(times[1].as_secs_f64()), None);
        }
        // Criterion makes a folder's name of this, and would change any other characters.
        let name = self.measured.len().to_string();
        let mut group = self.criterion.benchmark_group("parse");
        group.sampling_mode(SamplingMode::Flat);
        group.bench_function(&name, |bencher| {
            bencher.iter_custom(|count| (0..count).map(|_| parse(false).0).sum());
        });
        group.finish();
        let file = self
            .folder
            .join(format!("criterion/parse/{name}/new/estimates.json"));
        let estimates: Value = serde_json::from_slice(&std::fs::read(file).unwrap()).unwrap();
        let [median, lower, upper] = [
            "/median/point_estimate",
            "/median/confidence_interval/lower_bound",
            "/median/confidence_interval/upper_bound",
        ]
        .map(|path| estimates.pointer(path).and_then(Value::as_f64).unwrap());
        (Some(median / 1e9), Some((upper - lower) / 2.0 / median))
    }
}

fn own_process(work: &Work, parser: &str, answers: bool) -> Command {
    let mut command = Command::new(std::env::current_exe().unwrap());
    command.arg(if answers { "--check" } else { "--once" });
    command
        .arg(format!("{}/{parser}", work.language))
        .arg(&work.file);
    command
}
