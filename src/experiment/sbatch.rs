//! The user's options for `sbatch`, and the cluster's limits on a job array.

/// Slurm's default. The highest index of an array is one less.
const MAX_ARRAY_SIZE: usize = 1001;

#[derive(Debug, Default, PartialEq)]
pub struct Options {
    /// For `sbatch`, as they are.
    pub passed: Vec<String>,
    /// The user's `--array`. Only its throttle counts, such as `%4`.
    pub array: Option<String>,
    pub clusters: Option<String>,
}

impl Options {
    pub fn read(typed: Vec<String>) -> Options {
        let (mut options, mut words) = (Options::default(), typed.into_iter());
        while let Some(word) = words.next() {
            // `sbatch` takes any beginning of a long option that fits no other.
            let (name, value) = word.split_once('=').map_or((&*word, None), |(name, value)| (name, Some(value)));
            let is_long = |whole: &str, least: usize| name.len() >= least && whole.starts_with(name);
            let mut value_of = |short: &str, is_long: bool| match word.strip_prefix(short) {
                Some("") => words.next(),
                Some(joined) => Some(joined.to_owned()),
                None => is_long.then(|| value.map(str::to_owned).or_else(|| words.next()))?,
            };
            if word == "-Q" || is_long("--quiet", 4) {
                // It would hide the job's id.
            } else if let Some(array) = value_of("-a", is_long("--array", 4)) {
                options.array = Some(array);
            } else if let Some(clusters) = value_of("-M", is_long("--clusters", 9)) {
                options.passed.push(format!("--clusters={clusters}"));
                options.clusters = Some(clusters);
            } else {
                options.passed.push(word);
            }
        }
        options
    }

    /// What is left out of them, if anything is.
    pub fn warning(&self) -> Option<String> {
        let array = self.array.as_ref().filter(|array| !array.starts_with('%'))?;
        Some(format!(
            "warning: the indexes of --array={array} are not used, as giveway numbers the tasks itself. \
             --shards N sets how many there are, and a throttle such as %4 is kept."
        ))
    }

    /// `%4`, or nothing.
    pub fn throttle(&self) -> &str {
        self.array.as_deref().and_then(|array| Some(&array[array.find('%')?..])).unwrap_or_default()
    }
}

/// How many tasks an array can have, counted from 1, given what `scontrol show config` prints.
pub fn most_tasks(config: &str) -> usize {
    let value = |key: &str| config.lines().find_map(|line| Some(line.strip_prefix(key)?.split_once('=')?.1.trim()));
    let size = value("MaxArraySize").and_then(|size| size.parse().ok()).unwrap_or(MAX_ARRAY_SIZE);
    let parameters = value("SchedulerParameters").unwrap_or_default().split(',');
    let tasks = parameters.filter_map(|it| it.strip_prefix("max_array_tasks=")?.parse().ok());
    tasks.fold(size.saturating_sub(1), usize::min)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(text: &str) -> Options {
        Options::read(text.split(' ').map(String::from).collect())
    }

    #[test]
    fn nothing_that_hides_the_jobs_id_is_passed_on() {
        assert_eq!(read("--quiet -p short -Q --qui --qos=high").passed, ["-p", "short", "--qos=high"]);
    }

    #[test]
    fn the_throttle_is_kept_however_it_is_written_and_indexes_get_a_warning() {
        for text in ["--array=1-9%4", "--array %4", "-a 0-3%4", "-a%4", "--arr=%4"] {
            let options = read(text);
            assert_eq!((options.throttle(), options.passed.len()), ("%4", 0), "{text}");
        }
        assert!(read("--array=1-9").warning().is_some() && read("--array=%4").warning().is_none());
    }

    #[test]
    fn clusters_are_noted_and_passed_on() {
        for text in ["--clusters=b", "--cluster b", "-M b", "-Mb"] {
            let options = read(text);
            assert_eq!((options.clusters.as_deref(), &*options.passed), (Some("b"), &["--clusters=b".to_owned()][..]));
        }
        assert_eq!(read("--cluster-constraint=fast").clusters, None);
    }

    #[test]
    fn the_lower_of_the_two_limits_on_an_array_counts() {
        assert_eq!(most_tasks(""), 1000);
        assert_eq!(most_tasks("MaxArraySize            = 51\nSchedulerParameters     = (null)"), 50);
        assert_eq!(most_tasks("MaxArraySize = 51\nSchedulerParameters = bf_window=5,max_array_tasks=20"), 20);
    }
}
