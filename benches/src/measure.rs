//! Checks a contestant's answer, then times it: in processes of its own, and warm under criterion.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Duration;

use criterion::{Criterion, SamplingMode};
use peers::{Contestant, timed};

use crate::contestants::{self, GLR, LR};
use crate::inputs::Sample;

/// A parse that takes longer than this is run once.
const VERY_SLOW: Duration = Duration::from_secs(8);
/// A parse that takes longer than this would keep criterion's ten samples waiting.
const SLOW: Duration = Duration::from_millis(250);
const MOST_PROCESSES: usize = 7;
const TIME_FOR_PROCESSES: Duration = Duration::from_secs(4);
const TURNS: usize = 3;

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
    pub cold: f64,
    pub peak: f64,
}

pub struct Measured {
    pub work: String,
    pub parser: String,
    pub figures: Figures,
}

/// A parser whose warm time is still to be measured.
struct Entrant<'a> {
    work: &'a Work,
    parser: &'a str,
    figures: Figures,
    /// `None` if it is too slow to run again.
    parse: Option<Contestant>,
    /// Roughly, for one parse.
    time: Duration,
}

pub struct Bench {
    criterion: Criterion,
    folder: PathBuf,
    forkline: PathBuf,
    measured: Vec<Measured>,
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
            .sample_size(10)
            .nresamples(2000)
            .warm_up_time(Duration::from_millis(100))
            .measurement_time(Duration::from_millis(500));
        Self {
            criterion,
            folder,
            forkline,
            measured: Vec::new(),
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
        let [figures] = self.finish([self.enter(checked, work, parser)]);
        figures
    }

    /// For figures that will be compared closely. The parsers take turns, to meet the same noise.
    pub fn measure_together<const N: usize>(&mut self, runs: [(&Work, &str); N]) -> [Figures; N] {
        self.finish(runs.map(|(work, parser)| self.enter(work, work, parser)))
    }

    /// Checks each parser's answer, and gives its fastest warm parse in seconds. Most of these parsers are
    /// equally fast, so they take many short turns, and each gets a quiet moment.
    pub fn warm_times(work: &Work, parsers: &[&str]) -> Vec<f64> {
        const SHORT_TURNS: usize = 25;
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

    /// Checks the answer and measures whole processes.
    fn enter<'a>(&self, checked: &Work, work: &'a Work, parser: &'a str) -> Entrant<'a> {
        let (mut time, answer, mut figures) = self.ask(checked, parser, true);
        assert_eq!(
            answer, checked.answer,
            "{parser} is wrong on {}",
            checked.title
        );
        if checked.file != work.file {
            (time, _, figures) = self.ask(work, parser, false);
        }
        if time < VERY_SLOW || parser == GLR {
            figures = self.fastest_process(&self.cold_command(work, parser));
        }
        let mut parse = (time < VERY_SLOW)
            .then(|| contestants::build(work.language, parser, std::fs::read(&work.file).unwrap()));
        if let Some(parse) = &mut parse {
            time = parse(false).0.min(parse(false).0);
        }
        Entrant {
            work,
            parser,
            figures,
            parse,
            time,
        }
    }

    /// Measures the warm times.
    fn finish<const N: usize>(&mut self, mut entrants: [Entrant; N]) -> [Figures; N] {
        // A short sample finds a quiet moment more easily than a long one, so all are equally long.
        let times = entrants.iter().map(|entrant| entrant.time);
        let sample = times.filter(|&time| time < SLOW).max().unwrap_or_default();
        let mut fastest = [Duration::MAX; N];
        for turn in 1..=TURNS {
            for (entrant, fastest) in entrants.iter_mut().zip(&mut fastest) {
                *fastest = self.take_turn(entrant, sample, turn).min(*fastest);
            }
        }
        std::array::from_fn(|place| {
            let Entrant {
                work,
                parser,
                figures,
                ..
            } = entrants[place];
            let warm = Some(fastest[place].as_secs_f64());
            self.record(&work.title, parser, Figures { warm, ..figures })
        })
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

    /// `forkline parse` on the work, with these options.
    pub fn command_line(&self, work: &Work, options: &[&str]) -> Command {
        let mut command = Command::new(&self.forkline);
        command
            .arg("parse")
            .arg(contestants::grammar_argument(work.language));
        command.args(options).arg("-f").arg(&work.file);
        command
    }

    fn cold_command(&self, work: &Work, parser: &str) -> Command {
        match (work.language, parser) {
            // The command line takes no tokens.
            ("expression", _) => own_process(work, parser, false),
            (_, GLR) => self.command_line(work, &["--count"]),
            (_, LR) => self.command_line(work, &["--count", "--driver", "lr"]),
            _ => own_process(work, parser, false),
        }
    }

    pub fn fastest_process(&self, command: &Command) -> Figures {
        let mut runs: Vec<Figures> = Vec::new();
        let spent = |runs: &[Figures]| runs.iter().map(|run| run.cold).sum::<f64>();
        while runs.len() < MOST_PROCESSES && spent(&runs) < TIME_FOR_PROCESSES.as_secs_f64() {
            runs.push(self.process(command).1);
        }
        runs.into_iter()
            .min_by(|a, b| a.cold.total_cmp(&b.cold))
            .unwrap()
    }

    /// Runs under GNU time, since a child of this process would inherit its peak memory.
    fn process(&self, command: &Command) -> (String, Figures) {
        let report = self.folder.join("peak.txt");
        let mut wrapped = Command::new("time");
        wrapped.args(["-f", "%M", "-o"]).arg(&report);
        wrapped.arg(command.get_program()).args(command.get_args());
        let (time, output) = timed(|| wrapped.output().expect("GNU time is installed"));
        let complaint = String::from_utf8_lossy(&output.stderr);
        assert!(output.status.success(), "{command:?} failed: {complaint}");
        let kibibytes: f64 = std::fs::read_to_string(report)
            .unwrap()
            .trim()
            .parse()
            .unwrap();
        let figures = Figures {
            warm: None,
            cold: time.as_secs_f64(),
            peak: kibibytes * 1024.0,
        };
        (String::from_utf8(output.stdout).unwrap(), figures)
    }

    /// The time for one parse in the fastest sample.
    fn take_turn(&mut self, entrant: &mut Entrant, sample: Duration, turn: usize) -> Duration {
        let Some(parse) = &mut entrant.parse else {
            return entrant.time;
        };
        if entrant.time >= SLOW {
            return parse(false).0;
        }
        let repeats = sample.div_duration_f64(entrant.time).round() as u32;
        let mut fastest = Duration::MAX;
        let mut run = || {
            let time = (0..repeats).map(|_| parse(false).0).sum::<Duration>();
            fastest = fastest.min(time / repeats);
            time
        };
        let mut group = self.criterion.benchmark_group(&entrant.work.title);
        group.sampling_mode(SamplingMode::Flat);
        group.bench_function(
            format!("{} × {repeats}, turn {turn}", entrant.parser),
            |bencher| {
                bencher.iter_custom(|count| (0..count).map(|_| run()).sum());
            },
        );
        group.finish();
        fastest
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
