#[macro_export]
macro_rules! tune {
    ($n:literal, $d:expr) => {{
        static V: std::sync::OnceLock<f64> = std::sync::OnceLock::new();
        *V.get_or_init(|| std::env::var(concat!("T_", $n)).ok().map_or($d as f64, |s| s.parse().unwrap()))
    }};
}
