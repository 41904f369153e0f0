//! What C calls. The contract is that of the crate's other functions, with the sizes that libfec's manual gives.

use std::{
    ffi::{c_int, c_uchar, c_uint, c_void},
    ptr,
    sync::LazyLock,
};

use hypcode::{Basis, Result};

use super::rs::{CCSDS, Data, Recipe, Rs, below};
use crate::border::{array, array_apart, array_mut, guard, note_failure, object, report};

const FAILED: c_int = -1;

static CONVENTIONAL: LazyLock<Rs<u8>> = LazyLock::new(|| Rs::new(CCSDS, Basis::Conventional).expect("it is valid"));
static DUAL: LazyLock<Rs<u8>> = LazyLock::new(|| Rs::new(CCSDS, Basis::Dual).expect("it is valid"));

fn init<D: Data>(recipe: Recipe) -> *mut c_void {
    guard(|| Rs::<D>::new(recipe, Basis::Conventional)).map_or(ptr::null_mut(), |rs| Box::into_raw(Box::new(rs)).cast())
}

unsafe fn free<D: Data>(rs: *mut c_void) {
    if !rs.is_null() {
        // SAFETY: by the contract, it is the box that `init` made for this type.
        drop(unsafe { Box::from_raw(rs.cast::<Rs<D>>()) });
    }
}

/// `pad` more zeros than the code has are left out.
unsafe fn encode<D: Data>(rs: &Rs<D>, data: *const D, parity: *mut D, pad: c_int) -> Result<()> {
    let length = rs.dimension() - below("pad", pad, rs.dimension())?;
    // SAFETY: the contract; and what is read lies apart from what is written.
    unsafe {
        let data = array_apart("data", (data, length), (parity.cast(), rs.checks() * size_of::<D>()))?;
        rs.encode(&data, array_mut("parity", parity, rs.checks())?)
    }
}

unsafe fn decode<D: Data>(rs: &Rs<D>, data: *mut D, eras_pos: *mut c_int, no_eras: c_int, pad: c_int) -> Result<c_int> {
    let length = rs.dimension() + rs.checks() - below("pad", pad, rs.dimension())?;
    // SAFETY: the contract, by which `eras_pos` has room for a position for each check. It is written, so it is copied.
    let found = unsafe {
        let erased = array("eras_pos", eras_pos, below("no_eras", no_eras, length + 1)?)?.to_vec();
        rs.decode(array_mut("data", data, length)?, &erased, |index, position| report(eras_pos, index, position))?
    };
    if found.is_none() {
        note_failure();
    }
    Ok(found.map_or(FAILED, |count| count as c_int))
}

/// A code on symbols of up to 8 bits, or NULL.
#[unsafe(no_mangle)]
pub extern "C" fn init_rs_char(
    symsize: c_int,
    gfpoly: c_int,
    fcr: c_int,
    prim: c_int,
    nroots: c_int,
    pad: c_int,
) -> *mut c_void {
    init::<u8>(Recipe { symsize, gfpoly, fcr, prim, nroots, pad })
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn encode_rs_char(rs: *mut c_void, data: *mut c_uchar, parity: *mut c_uchar) {
    // SAFETY: the contract.
    let _ = guard(|| unsafe { encode(object("rs", rs.cast())?, data, parity, 0) });
}

/// The number of symbols changed, or -1. Positions count from `data`, without the padding.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn decode_rs_char(
    rs: *mut c_void,
    data: *mut c_uchar,
    eras_pos: *mut c_int,
    no_eras: c_int,
) -> c_int {
    // SAFETY: the contract.
    guard(|| unsafe { decode(object("rs", rs.cast())?, data, eras_pos, no_eras, 0) }).unwrap_or(FAILED)
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn free_rs_char(rs: *mut c_void) {
    // SAFETY: the contract.
    unsafe { free::<u8>(rs) }
}

/// A code on symbols of up to 16 bits, or NULL.
#[unsafe(no_mangle)]
pub extern "C" fn init_rs_int(
    symsize: c_int,
    gfpoly: c_int,
    fcr: c_int,
    prim: c_int,
    nroots: c_int,
    pad: c_int,
) -> *mut c_void {
    init::<u32>(Recipe { symsize, gfpoly, fcr, prim, nroots, pad })
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn encode_rs_int(rs: *mut c_void, data: *mut c_uint, parity: *mut c_uint) {
    // SAFETY: the contract.
    let _ = guard(|| unsafe { encode(object("rs", rs.cast())?, data, parity, 0) });
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn decode_rs_int(
    rs: *mut c_void,
    data: *mut c_uint,
    eras_pos: *mut c_int,
    no_eras: c_int,
) -> c_int {
    // SAFETY: the contract.
    guard(|| unsafe { decode(object("rs", rs.cast())?, data, eras_pos, no_eras, 0) }).unwrap_or(FAILED)
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn free_rs_int(rs: *mut c_void) {
    // SAFETY: the contract.
    unsafe { free::<u32>(rs) }
}

/// The (255,223) code of CCSDS in the conventional basis, less `pad` leading zeros.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn encode_rs_8(data: *mut c_uchar, parity: *mut c_uchar, pad: c_int) {
    // SAFETY: the contract.
    let _ = guard(|| unsafe { encode(&CONVENTIONAL, data, parity, pad) });
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn decode_rs_8(data: *mut c_uchar, eras_pos: *mut c_int, no_eras: c_int, pad: c_int) -> c_int {
    // SAFETY: the contract.
    guard(|| unsafe { decode(&CONVENTIONAL, data, eras_pos, no_eras, pad) }).unwrap_or(FAILED)
}

/// The same in the dual basis.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn encode_rs_ccsds(data: *mut c_uchar, parity: *mut c_uchar, pad: c_int) {
    // SAFETY: the contract.
    let _ = guard(|| unsafe { encode(&DUAL, data, parity, pad) });
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn decode_rs_ccsds(
    data: *mut c_uchar,
    eras_pos: *mut c_int,
    no_eras: c_int,
    pad: c_int,
) -> c_int {
    // SAFETY: the contract.
    guard(|| unsafe { decode(&DUAL, data, eras_pos, no_eras, pad) }).unwrap_or(FAILED)
}
