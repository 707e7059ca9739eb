//! The command's heap.
//!
//! Solving and checking read large tables at random places. With pages of 2 MiB, far fewer of those
//! reads miss the processor's table of pages. Many Linux systems give such pages only on request.

#![allow(unsafe_code)]

use std::alloc::{GlobalAlloc, Layout, System};

/// A request costs a system call, which a block of this size repays.
const LARGE_BYTES: usize = 256 << 10;

/// The system's allocator, with a request for huge pages under each large block.
pub struct Heap;

// SAFETY: `System` does the work, and the request changes no contents.
unsafe impl GlobalAlloc for Heap {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        with_huge_pages(unsafe { System.alloc(layout) }, layout.size())
    }

    #[inline]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        with_huge_pages(unsafe { System.alloc_zeroed(layout) }, layout.size())
    }

    #[inline]
    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        with_huge_pages(unsafe { System.realloc(block, layout, size) }, size)
    }

    #[inline]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        unsafe { System.dealloc(block, layout) }
    }
}

#[inline]
fn with_huge_pages(block: *mut u8, size: usize) -> *mut u8 {
    if size >= LARGE_BYTES && !block.is_null() {
        request_huge_pages(block);
    }
    block
}

#[cfg(all(target_os = "linux", target_env = "gnu"))]
#[cold]
fn request_huge_pages(block: *mut u8) {
    /// The main heap lies between the program's data and the break.
    static DATA: u8 = 0;
    // SAFETY: `block` is from `malloc`. These calls only read, or give advice on mapped pages.
    unsafe {
        let main_heap = (&raw const DATA).addr()..libc::sbrk(0).addr();
        // Small blocks go to its untouched end next, and so do those of CaDiCaL. A block with a
        // mapping of its own is advised whole, since a split mapping cannot grow in place.
        let end = match main_heap.contains(&block.addr()) {
            true => main_heap.end,
            false => block.addr() + libc::malloc_usable_size(block.cast()),
        };
        let page = libc::sysconf(libc::_SC_PAGESIZE) as usize;
        let start = block.map_addr(|address| address - address % page);
        libc::madvise(start.cast(), end - start.addr(), libc::MADV_HUGEPAGE);
    }
}

#[cfg(not(all(target_os = "linux", target_env = "gnu")))]
fn request_huge_pages(_: *mut u8) {}

/// Makes the heap grow and shrink in steps that hold whole huge pages.
pub fn take_large_steps() {
    // SAFETY: The calls have no precondition.
    #[cfg(target_env = "gnu")]
    unsafe {
        const STEP_BYTES: i32 = 16 << 20;
        libc::mallopt(libc::M_TOP_PAD, STEP_BYTES);
        libc::mallopt(libc::M_MMAP_THRESHOLD, STEP_BYTES);
        libc::mallopt(libc::M_TRIM_THRESHOLD, 4 * STEP_BYTES);
    }
}

/// Lets a small block be had where there is no room for a large step.
pub fn take_small_steps() {
    // SAFETY: The call has no precondition.
    #[cfg(target_env = "gnu")]
    unsafe {
        libc::mallopt(libc::M_TOP_PAD, 0);
    }
}

/// Hands freed memory back to the system, so that it no longer counts against the budget.
pub fn release_free_memory() {
    // SAFETY: The call has no precondition.
    #[cfg(target_env = "gnu")]
    unsafe {
        libc::malloc_trim(0);
    }
}
