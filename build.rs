//! Compiles the grammars in `grammar/`, and sets `has_jit` for the processors whose kernels are compiled.

use std::env;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    println!("cargo::rerun-if-changed=grammar");
    println!("cargo::rustc-check-cfg=cfg(has_jit)");
    let is_supported = matches!(env::var("CARGO_CFG_TARGET_ARCH")?.as_str(), "x86_64" | "aarch64");
    if is_supported && env::var("CARGO_CFG_TARGET_ENDIAN")? == "little" {
        println!("cargo::rustc-cfg=has_jit");
    }
    lalrpop::Configuration::new().set_in_dir("grammar").process()
}
