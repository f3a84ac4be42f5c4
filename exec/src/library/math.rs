//! `math.h`. The `float` and `long double` versions compute in `double`.

use std::num::FpCategory;

use super::{Answer, Builtin, Call, Table, errno};
use crate::machine::Argument;
use crate::scalar::Scalar;

/// The function with this name, or with this name and an `f` or `l` after it.
pub(super) fn find(name: &str) -> Option<Builtin> {
    let exactly = |name| TABLE.iter().find(|(known, _)| *known == name).map(|&(_, builtin)| builtin);
    exactly(name).or_else(|| exactly(name.strip_suffix(['f', 'l'])?))
}

const TABLE: Table = &[
    ("acos", |call| unary(call, f64::acos)),
    ("asin", |call| unary(call, f64::asin)),
    ("atan", |call| unary(call, f64::atan)),
    ("cos", |call| unary(call, f64::cos)),
    ("sin", |call| unary(call, f64::sin)),
    ("tan", |call| unary(call, f64::tan)),
    ("acosh", |call| unary(call, libm::acosh)),
    ("asinh", |call| unary(call, libm::asinh)),
    ("atanh", |call| unary(call, libm::atanh)),
    ("cosh", |call| unary(call, f64::cosh)),
    ("sinh", |call| unary(call, f64::sinh)),
    ("tanh", |call| unary(call, f64::tanh)),
    ("exp", |call| unary(call, f64::exp)),
    ("exp2", |call| unary(call, f64::exp2)),
    ("expm1", |call| unary(call, f64::exp_m1)),
    ("log", |call| unary(call, f64::ln)),
    ("log10", |call| unary(call, f64::log10)),
    ("log1p", |call| unary(call, f64::ln_1p)),
    ("log2", |call| unary(call, f64::log2)),
    ("cbrt", |call| unary(call, f64::cbrt)),
    ("fabs", |call| unary(call, f64::abs)),
    ("sqrt", |call| unary(call, f64::sqrt)),
    ("erf", |call| unary(call, libm::erf)),
    ("erfc", |call| unary(call, libm::erfc)),
    ("lgamma", |call| unary(call, libm::lgamma)),
    ("tgamma", |call| unary(call, libm::tgamma)),
    ("ceil", |call| unary(call, f64::ceil)),
    ("floor", |call| unary(call, f64::floor)),
    ("nearbyint", |call| unary(call, f64::round_ties_even)),
    ("rint", |call| unary(call, f64::round_ties_even)),
    ("round", |call| unary(call, f64::round)),
    ("trunc", |call| unary(call, f64::trunc)),
    ("atan2", |call| binary(call, f64::atan2)),
    ("hypot", |call| binary(call, f64::hypot)),
    ("pow", |call| binary(call, f64::powf)),
    ("fmod", |call| binary(call, |left, right| left % right)),
    ("remainder", |call| binary(call, libm::remainder)),
    ("copysign", |call| binary(call, f64::copysign)),
    ("nextafter", |call| binary(call, libm::nextafter)),
    ("nextafterf", |call| binary(call, |from, to| libm::nextafterf(from as f32, to as f32).into())),
    ("fdim", |call| binary(call, libm::fdim)),
    ("fmax", |call| binary(call, f64::max)),
    ("fmin", |call| binary(call, f64::min)),
    ("fma", |call| Ok(Argument::real(call.real(0)?.mul_add(call.real(1)?, call.real(2)?)))),
    ("ldexp", |call| Ok(Argument::real(libm::ldexp(call.real(0)?, call.int(1)?)))),
    ("scalbn", |call| Ok(Argument::real(libm::scalbn(call.real(0)?, call.int(1)?)))),
    ("frexp", frexp),
    ("modf", |call| modf(call, Scalar::F64)),
    ("modff", |call| modf(call, Scalar::F32)),
    ("nan", |_| Ok(Argument::real(f64::NAN))),
    ("lrint", |call| Ok(Argument::int(call.real(0)?.round_ties_even() as i64))),
    ("llrint", |call| Ok(Argument::int(call.real(0)?.round_ties_even() as i64))),
    ("lround", |call| Ok(Argument::int(call.real(0)?.round() as i64))),
    ("llround", |call| Ok(Argument::int(call.real(0)?.round() as i64))),
    ("isnan", |call| Ok(Argument::int(call.real(0)?.is_nan()))),
    ("isinf", is_infinite),
    ("__isinf", is_infinite),
    ("__fpclassify", |call| Ok(category(call.real(0)?.classify()))),
    ("__fpclassifyf", |call| Ok(category((call.real(0)? as f32).classify()))),
];

fn unary(call: &mut Call, function: fn(f64) -> f64) -> Answer {
    let value = call.real(0)?;
    checked(call, function(value), value.is_finite())
}

fn binary(call: &mut Call, function: fn(f64, f64) -> f64) -> Answer {
    let (left, right) = (call.real(0)?, call.real(1)?);
    checked(call, function(left, right), left.is_finite() && right.is_finite())
}

fn checked(call: &mut Call, result: f64, arguments_finite: bool) -> Answer {
    if arguments_finite && !result.is_finite() {
        call.set_errno(if result.is_nan() { errno::DOMAIN } else { errno::RANGE })?;
    }
    Ok(Argument::real(result))
}

fn frexp(call: &mut Call) -> Answer {
    let (fraction, exponent) = libm::frexp(call.real(0)?);
    call.process.memory.write(call.pointer(1)?, Scalar::I32, exponent as u64)?;
    Ok(Argument::real(fraction))
}

fn modf(call: &mut Call, scalar: Scalar) -> Answer {
    let (fraction, whole) = libm::modf(call.real(0)?);
    call.process.memory.write(call.pointer(1)?, scalar, whole.to_bits())?;
    Ok(Argument::real(fraction))
}

fn is_infinite(call: &mut Call) -> Answer {
    let value = call.real(0)?;
    Ok(Argument::int(if value.is_infinite() { value.signum() as i32 } else { 0 }))
}

fn category(category: FpCategory) -> Argument {
    Argument::int(match category {
        FpCategory::Nan => 0,
        FpCategory::Infinite => 1,
        FpCategory::Zero => 2,
        FpCategory::Subnormal => 3,
        FpCategory::Normal => 4,
    })
}
