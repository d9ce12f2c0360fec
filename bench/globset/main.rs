//! Runs Rust's globset for the bench command, which times it from outside.
//!
//! Its arguments are a file of rules and a file of paths, one to a line. It
//! answers each line of standard input with one line:
//!
//!     compile   builds the set afresh
//!     match     tries every path
//!     answer    prints 1 or 0 for each path, from the last match

use globset::{GlobBuilder, GlobSet, GlobSetBuilder};
use std::{env, error::Error, fs, io};

fn main() -> Result<(), Box<dyn Error>> {
    let files: Vec<String> = env::args().skip(1).map(fs::read_to_string).collect::<Result<_, _>>()?;
    let [rules, paths] = files.as_slice() else {
        return Err("usage: globset-peer RULES PATHS".into());
    };
    let paths: Vec<&str> = paths.lines().collect();
    let mut set = GlobSet::empty();
    let mut found = vec![false; paths.len()];
    for line in io::stdin().lines() {
        match line?.as_str() {
            "compile" => {
                let mut builder = GlobSetBuilder::new();
                for rule in rules.lines() {
                    builder.add(GlobBuilder::new(rule).literal_separator(true).build()?);
                }
                set = builder.build()?;
            }
            "match" => {
                for (path, found) in paths.iter().zip(&mut found) {
                    *found = set.is_match(path);
                }
            }
            "answer" => print!("{}", found.iter().map(|&f| if f { '1' } else { '0' }).collect::<String>()),
            other => return Err(format!("unknown command {other:?}").into()),
        }
        println!();
    }
    Ok(())
}
