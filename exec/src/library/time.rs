//! `time.h`. Local time is UTC, and `clock` measures the time that has passed.

use std::time::{Instant, SystemTime};

use chrono::format::StrftimeItems;
use chrono::{DateTime, Datelike, NaiveDate, TimeDelta, Timelike, Utc};

use super::{Answer, Call, Table};
use crate::machine::{Argument, Stop};
use crate::scalar::Scalar;

pub(super) const TABLE: Table =
    &[
        ("clock", |call| {
            Ok(Argument::int(
                call.process.library.first_clock.get_or_insert_with(Instant::now).elapsed().as_micros() as i64
            ))
        }),
        ("time", time),
        ("difftime", |call| Ok(Argument::real(call.long(0)? as f64 - call.long(1)? as f64))),
        ("gmtime", break_down),
        ("localtime", break_down),
        ("mktime", |call| {
            let Some(moment) = read_fields(call, 0)? else { return Ok(Argument::int(-1)) };
            write_fields(call, call.pointer(0)?, moment).map(|()| Argument::int(moment.timestamp()))
        }),
        ("asctime", |call| spell(call, read_fields(call, 0)?)),
        ("ctime", |call| spell(call, read_seconds(call)?)),
        ("strftime", strftime),
    ];

/// The size of a `struct tm`, which starts with nine `int`s.
const TM_SIZE: u64 = 56;
const FIRST_YEAR: i32 = 1900;

type Moment = DateTime<Utc>;

fn time(call: &mut Call) -> Answer {
    let seconds = SystemTime::UNIX_EPOCH.elapsed().map_or(0, |since| since.as_secs());
    if call.pointer(0)? != 0 {
        call.process.memory.write(call.pointer(0)?, Scalar::I64, seconds)?;
    }
    Ok(Argument::int(seconds as i64))
}

/// The `time_t` that the first argument points to.
fn read_seconds(call: &Call) -> Result<Option<Moment>, Stop> {
    Ok(DateTime::from_timestamp(call.process.memory.read(call.pointer(0)?, Scalar::I64)? as i64, 0))
}

/// The `struct tm` that an argument points to. Its fields may be out of their ranges.
fn read_fields(call: &Call, index: usize) -> Result<Option<Moment>, Stop> {
    let (fields, _) = call.process.memory.bytes(call.pointer(index)?, 24)?.as_chunks();
    let [second, minute, hour, day, month, year] = std::array::from_fn(|it| i64::from(i32::from_le_bytes(fields[it])));
    let year = i32::try_from(year + i64::from(FIRST_YEAR) + month.div_euclid(12)).ok();
    let first_day = year.and_then(|year| NaiveDate::from_ymd_opt(year, month.rem_euclid(12) as u32 + 1, 1));
    let within_month = TimeDelta::seconds((((day - 1) * 24 + hour) * 60 + minute) * 60 + second);
    Ok(first_day.and_then(|day| day.and_hms_opt(0, 0, 0)?.and_utc().checked_add_signed(within_month)))
}

fn write_fields(call: &mut Call, to: u64, moment: Moment) -> Result<(), Stop> {
    let (year, weekday) = ((moment.year() - FIRST_YEAR) as u32, moment.weekday().num_days_from_sunday());
    let (second, minute, hour) = (moment.second(), moment.minute(), moment.hour());
    let fields = [second, minute, hour, moment.day(), moment.month0(), year, weekday, moment.ordinal0(), 0];
    Ok(call.process.memory.put(to, fields.map(u32::to_le_bytes).as_flattened())?)
}

fn break_down(call: &mut Call) -> Answer {
    let Some(moment) = read_seconds(call)? else { return Ok(Argument::pointer(0)) };
    let address = call.static_variable("tm", TM_SIZE)?;
    write_fields(call, address, moment).map(|()| Argument::pointer(address))
}

fn spell(call: &mut Call, moment: Option<Moment>) -> Answer {
    moment.map_or(Ok(Argument::pointer(0)), |moment| call.static_string("asctime", &moment.format("%c\n").to_string()))
}

fn strftime(call: &mut Call) -> Answer {
    let (format, mut text) = (String::from_utf8_lossy(call.string(2)?), String::new());
    let write = |moment: Moment| moment.format_with_items(StrftimeItems::new_lenient(&format)).write_to(&mut text).ok();
    if read_fields(call, 3)?.and_then(write).is_none() || text.len() as u64 >= call.size(1)? {
        return Ok(Argument::size(0));
    }
    call.put_string(call.pointer(0)?, text.as_bytes())?;
    Ok(Argument::size(text.len()))
}
