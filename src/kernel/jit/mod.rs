//! Compiles a tape to machine code for x86-64 or AArch64 with Cranelift.

#![allow(unsafe_code)]

mod arithmetic;
mod dispatch;
mod frame;
mod rounding;
mod translate;

use std::sync::{Mutex, PoisonError};

use cranelift_codegen::ir::Function;
use cranelift_codegen::isa::{OwnedTargetIsa, TargetFrontendConfig};
use cranelift_codegen::settings::{self, Configurable};
use cranelift_jit::{JITBuilder, JITModule};
use cranelift_module::{Module, default_libcall_names};

use super::tape::{Instruction, Tape};
use crate::interval::Interval;
pub(super) use dispatch::Dispatched;

/// Instructions in one function. Register allocation is not linear in the length of a function.
const CHUNK: usize = 1000;

/// Compiled functions, which live as long as this does.
struct Library {
    /// Addresses of functions of the type [`rounding::Entry`].
    entries: Vec<usize>,
    module: Mutex<Option<JITModule>>,
}

/// The machine code of one tape.
pub(super) struct Machine {
    chunks: Library,
    instructions: usize,
    slots: usize,
}

fn host() -> Option<OwnedTargetIsa> {
    let mut flags = settings::builder();
    // The optimizer folds floating-point constants to nearest, so it stays off.
    flags.set("opt_level", "none").ok()?;
    flags.set("enable_verifier", if cfg!(debug_assertions) { "true" } else { "false" }).ok()?;
    flags.set("unwind_info", "false").ok()?;
    cranelift_native::builder().ok()?.finish(settings::Flags::new(flags)).ok()
}

fn functions(tape: &Tape, config: TargetFrontendConfig) -> impl Iterator<Item = Function> + '_ {
    let chunks = tape.instructions.chunks(CHUNK).enumerate();
    chunks.map(move |(index, chunk)| translate::function(chunk, index * CHUNK, config))
}

/// The Cranelift IR of a tape.
pub(super) fn listing(tape: &Tape) -> String {
    let functions = host().into_iter().flat_map(|isa| functions(tape, isa.frontend_config()));
    functions.map(|function| function.display().to_string()).collect()
}

/// Whether each instruction names only slots that exist, and that an offset of 32 bits reaches.
fn is_within_slots(tape: &Tape) -> bool {
    let slots = tape.initial.len();
    let fits = |step: &Instruction| [step.out, step.a, step.b, step.c].iter().all(|&slot| (slot as usize) < slots);
    tape.instructions.iter().all(fits) && i32::try_from(size_of_val(&tape.initial[..])).is_ok()
}

impl Library {
    fn compile<F: IntoIterator<Item = Function>>(functions: impl FnOnce(TargetFrontendConfig) -> F) -> Option<Self> {
        let isa = host()?;
        let mut module = JITModule::new(JITBuilder::with_isa(isa.clone(), default_libcall_names()));
        let (mut context, mut ids) = (module.make_context(), Vec::new());
        for function in functions(isa.frontend_config()) {
            let id = module.declare_anonymous_function(&function.signature).ok()?;
            context.func = function;
            module.define_function(id, &mut context).ok()?;
            module.clear_context(&mut context);
            ids.push(id);
        }
        module.finalize_definitions().ok()?;
        let entries = ids.into_iter().map(|id| module.get_finalized_function(id) as usize).collect();
        Some(Self { entries, module: Mutex::new(Some(module)) })
    }
}

impl Machine {
    /// `None` where the processor or the system does not allow it.
    pub fn compile(tape: &Tape) -> Option<Self> {
        let chunks = is_within_slots(tape).then(|| Library::compile(|config| functions(tape, config)))??;
        Some(Self { chunks, instructions: tape.instructions.len(), slots: tape.initial.len() })
    }

    /// Does what the interpreter does with the instructions that this was compiled from.
    #[inline]
    pub fn run(&self, instructions: &[Instruction], slots: &mut [Interval]) -> bool {
        assert!(instructions.len() == self.instructions && slots.len() == self.slots);
        // SAFETY: each chunk is a live `Entry`. It touches only the slots and instructions that
        // `compile` checked, and the assertion shows that those exist.
        self.chunks.entries.iter().all(|&chunk| unsafe { rounding::run_upward(chunk, slots, instructions.as_ptr()) })
    }
}

impl Drop for Library {
    fn drop(&mut self) {
        if let Some(module) = self.module.get_mut().unwrap_or_else(PoisonError::into_inner).take() {
            // SAFETY: an address leaves only a library that is never dropped, and no borrow is left to run one.
            unsafe { module.free_memory() }
        }
    }
}
