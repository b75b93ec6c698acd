//! A tape with the engine that runs it, and the rule for when to compile.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, OnceLock};
use std::thread;

use super::interpreter;
use super::jit::{Dispatched, Machine};
use super::tape::{Instruction, Tape};
use crate::interval::Interval;

/// What evaluates interval kernels. The results are the same, bit for bit.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Engine {
    /// Interprets first. A kernel that gets warm goes to one compiled loop, and a hot one is compiled by itself.
    #[default]
    Auto,
    /// Compiles each kernel at its first call, where the processor allows it. A very long kernel is
    /// interpreted until another thread has compiled it.
    Jit,
    /// Never compiles.
    Interpreter,
}

/// A tape goes to the compiled loop once so many of its instructions have been interpreted.
const INTERPRETED_INSTRUCTIONS: u64 = 60_000;
/// Compiling an instruction by itself costs about what this many runs of it in that loop lose.
const CALLS_TO_REPAY: u64 = 40_000;
/// The fixed cost of compiling, in instructions.
const COMPILER_OVERHEAD: u64 = 12;
/// On a free core compiling costs the search nothing, so it starts this many times sooner.
const HEAD_START: u64 = 8;
/// Compiling a longer tape in line would hold up a request to stop.
const LONGEST_IN_LINE: usize = 10_000;

/// What the kernels of one search share.
#[derive(Debug, Default)]
pub(crate) struct Compiler {
    engine: Engine,
    /// The threads that search or compile, apart from the first.
    pub other_threads: AtomicUsize,
    compiled: AtomicUsize,
}

impl Compiler {
    pub fn new(engine: Engine) -> Arc<Self> {
        Arc::new(Self { engine, ..Self::default() })
    }

    pub fn compiled_kernels(&self) -> usize {
        self.compiled.load(Relaxed)
    }

    fn has_free_core(&self) -> bool {
        static CORES: OnceLock<usize> = OnceLock::new();
        *CORES.get_or_init(|| thread::available_parallelism().map_or(1, usize::from))
            > 1 + self.other_threads.load(Relaxed)
    }
}

struct Shared {
    tape: Tape,
    compiler: Arc<Compiler>,
    is_claimed: AtomicBool,
    dispatched: OnceLock<Option<Dispatched>>,
    machine: OnceLock<Machine>,
}

impl Shared {
    fn compile(&self) {
        let is_counted = matches!(self.dispatched.get(), Some(Some(_)));
        if Machine::compile(&self.tape).is_some_and(|machine| self.machine.set(machine).is_ok()) && !is_counted {
            self.compiler.compiled.fetch_add(1, Relaxed);
        }
    }

    fn dispatched(&self) -> Option<&Dispatched> {
        let new = || Dispatched::new(&self.tape).inspect(|_| _ = self.compiler.compiled.fetch_add(1, Relaxed));
        self.dispatched.get_or_init(new).as_ref()
    }
}

/// A tape and its slots. A clone has slots of its own, and shares the machine code.
#[derive(Clone)]
pub(super) struct Code {
    shared: Arc<Shared>,
    pub slots: Vec<Interval>,
    /// The rough cost of a run in nanoseconds, whatever the engine.
    pub work: u64,
    calls: u64,
    /// The last call that is interpreted.
    last_interpreted: u64,
    /// The call at which to think about compiling.
    review: u64,
}

impl Code {
    pub fn new(tape: Tape, compiler: &Arc<Compiler>) -> Self {
        let (slots, work) = (tape.initial.clone(), 10 + tape.instructions.iter().map(Instruction::work).sum::<u64>());
        let last_interpreted = match compiler.engine {
            Engine::Auto => INTERPRETED_INSTRUCTIONS / (1 + tape.instructions.len() as u64),
            Engine::Jit | Engine::Interpreter => u64::MAX,
        };
        let (is_claimed, dispatched, machine) = Default::default();
        let shared = Arc::new(Shared { tape, compiler: compiler.clone(), is_claimed, dispatched, machine });
        let mut code = Self { shared, slots, work, calls: 0, last_interpreted, review: 0 };
        code.review = match compiler.engine {
            Engine::Auto => code.hot_after() / HEAD_START,
            Engine::Jit => 1,
            Engine::Interpreter => u64::MAX,
        };
        code
    }

    pub fn tape(&self) -> &Tape {
        &self.shared.tape
    }

    fn hot_after(&self) -> u64 {
        CALLS_TO_REPAY + CALLS_TO_REPAY * COMPILER_OVERHEAD / (1 + self.shared.tape.instructions.len() as u64)
    }

    /// False means that an intersection was empty. The slots then hold nothing of use.
    #[inline]
    pub fn run(&mut self) -> bool {
        self.calls += 1;
        if self.calls == self.review {
            self.consider_compiling();
        }
        let instructions = &self.shared.tape.instructions;
        if let Some(machine) = self.shared.machine.get() {
            machine.run(instructions, &mut self.slots)
        } else if self.calls > self.last_interpreted
            && let Some(dispatched) = self.shared.dispatched()
        {
            dispatched.run(&mut self.slots)
        } else {
            interpreter::run(instructions, &mut self.slots)
        }
    }

    #[cold]
    fn consider_compiling(&mut self) {
        let compiler = &self.shared.compiler;
        let is_aside = compiler.engine == Engine::Auto && compiler.has_free_core();
        if compiler.engine == Engine::Auto && !is_aside && self.calls < self.hot_after() {
            self.review = self.hot_after();
        } else if self.shared.is_claimed.swap(true, Relaxed) {
            // Another thread is at it.
        } else if is_aside || self.shared.tape.instructions.len() > LONGEST_IN_LINE {
            let shared = self.shared.clone();
            // If no thread can be had, the interpreter goes on.
            drop(thread::Builder::new().spawn(move || {
                shared.compiler.other_threads.fetch_add(1, Relaxed);
                shared.compile();
                shared.compiler.other_threads.fetch_sub(1, Relaxed);
            }));
        } else {
            self.shared.compile();
        }
    }
}
