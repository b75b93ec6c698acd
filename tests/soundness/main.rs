//! Tries to make the solver wrong, through its public interface.

mod certified;
mod hunt;
mod integer;
mod judge;
mod known;
mod large;
mod misuse;
mod natural;
mod points;
mod progress;
mod random;
mod rounded;
mod sample;
mod scattered;
mod small;

use fjopt::Method;

const METHODS: [Method; 6] = [Method::Auto, Method::Ibbwo, Method::Nfj, Method::Lag, Method::LagNfj, Method::TayNfj];
