//! Eight numbers at a time, with the widest instructions that the processor has.
//!
//! A kernel is written once against [`Simd`], and compiled twice: for any processor, and for those
//! with AVX2. The choice is made at run time, so one build runs everywhere. Both do the same
//! operations in the same order, and so they give the same bits. That is why there is no fused
//! multiply-add, which rounds differently.
//!
//! Whatever a kernel calls must be `#[inline(always)]`, or it is compiled without AVX2.

use std::ops::{Add, BitAnd, Mul, Sub};

use pulp::cast;
use wide::{f32x4, f32x8, i32x8};

pub(super) const LANES: usize = 8;

/// An instruction set. Holding one shows that the processor has it.
pub(super) trait Simd: Copy {
    /// Eight numbers in registers.
    type V: Copy
        + Add<Output = Self::V>
        + Sub<Output = Self::V>
        + Mul<Output = Self::V>
        + BitAnd<Output = Self::V>;

    fn load(self, numbers: f32x8) -> Self::V;
    fn store(self, numbers: Self::V) -> f32x8;
    fn clamp(self, numbers: Self::V, least: Self::V, most: Self::V) -> Self::V;
    /// All bits set in the lanes whose word has the `bit` set, counted from the lowest.
    fn has_bit(self, words: i32x8, bit: u32) -> Self::V;
    /// The bits of each word that `mask` selects, as a number.
    fn masked(self, words: i32x8, mask: i32) -> Self::V;
    /// Each lane gets the next one's number, and the last gets the first of `next`.
    fn of_next(self, own: Self::V, next: Self::V) -> Self::V;
    /// Each lane gets the previous one's number, and the first gets the last of `before`.
    fn of_previous(self, before: Self::V, own: Self::V) -> Self::V;
    /// Transposes the lower halves as a 4 by 4 matrix, and likewise the upper halves.
    fn transpose(self, rows: [Self::V; 4]) -> [Self::V; 4];

    #[inline(always)]
    fn splat(self, number: f32) -> Self::V {
        self.load(cast([number; LANES]))
    }
}

/// A computation that gains from wide instructions.
pub(super) trait Kernel {
    fn run(self, simd: impl Simd);
}

pub(super) fn dispatch(kernel: impl Kernel) {
    #[cfg(target_arch = "x86_64")]
    if let Some(simd) = pulp::x86::V3::try_new() {
        return simd.vectorize(
            #[inline(always)]
            || kernel.run(simd),
        );
    }
    kernel.run(Portable);
}

#[derive(Clone, Copy)]
pub(super) struct Portable;

impl Simd for Portable {
    type V = f32x8;

    #[inline(always)]
    fn load(self, numbers: f32x8) -> f32x8 {
        numbers
    }

    #[inline(always)]
    fn store(self, numbers: f32x8) -> f32x8 {
        numbers
    }

    #[inline(always)]
    fn clamp(self, numbers: f32x8, least: f32x8, most: f32x8) -> f32x8 {
        numbers.fast_max(least).fast_min(most)
    }

    #[inline(always)]
    fn has_bit(self, words: i32x8, bit: u32) -> f32x8 {
        cast((words << (31 - bit)) >> 31)
    }

    #[inline(always)]
    fn masked(self, words: i32x8, mask: i32) -> f32x8 {
        (words & i32x8::splat(mask)).round_float()
    }

    #[inline(always)]
    fn of_next(self, own: f32x8, next: f32x8) -> f32x8 {
        let ([_, b, c, d, e, f, g, h], [i, ..]) = (own.to_array(), next.to_array());
        f32x8::from([b, c, d, e, f, g, h, i])
    }

    #[inline(always)]
    fn of_previous(self, before: f32x8, own: f32x8) -> f32x8 {
        let ([.., a], [b, c, d, e, f, g, h, _]) = (before.to_array(), own.to_array());
        f32x8::from([a, b, c, d, e, f, g, h])
    }

    #[inline(always)]
    fn transpose(self, rows: [f32x8; 4]) -> [f32x8; 4] {
        let halves: [[f32x4; 2]; 4] = cast(rows);
        let [lower, upper] = [0, 1].map(|half| f32x4::transpose(halves.map(|row| row[half])));
        std::array::from_fn(|row| cast([lower[row], upper[row]]))
    }
}

#[cfg(target_arch = "x86_64")]
mod avx2 {
    use std::arch::x86_64::__m256;

    use pulp::x86::V3;

    use super::*;

    #[derive(Clone, Copy)]
    pub struct Vector(V3, __m256);

    macro_rules! operators {
        ($($trait:ident $method:ident $instruction:ident),+) => {$(
            impl $trait for Vector {
                type Output = Self;

                #[inline(always)]
                fn $method(self, other: Self) -> Self {
                    Self(self.0, self.0.avx.$instruction(self.1, other.1))
                }
            }
        )+};
    }
    operators!(Add add _mm256_add_ps, Sub sub _mm256_sub_ps, Mul mul _mm256_mul_ps, BitAnd bitand _mm256_and_ps);

    impl Simd for V3 {
        type V = Vector;

        #[inline(always)]
        fn load(self, numbers: f32x8) -> Vector {
            Vector(self, cast(numbers))
        }

        #[inline(always)]
        fn store(self, numbers: Vector) -> f32x8 {
            cast(numbers.1)
        }

        #[inline(always)]
        fn clamp(self, numbers: Vector, least: Vector, most: Vector) -> Vector {
            Vector(
                self,
                self.avx
                    ._mm256_min_ps(self.avx._mm256_max_ps(numbers.1, least.1), most.1),
            )
        }

        #[inline(always)]
        fn has_bit(self, words: i32x8, bit: u32) -> Vector {
            let at_top = self
                .avx2
                ._mm256_sllv_epi32(cast(words), cast([31 - bit; LANES]));
            Vector(self, cast(self.avx2._mm256_srai_epi32::<31>(at_top)))
        }

        #[inline(always)]
        fn masked(self, words: i32x8, mask: i32) -> Vector {
            let bits = self.avx2._mm256_and_si256(cast(words), cast([mask; LANES]));
            Vector(self, self.avx._mm256_cvtepi32_ps(bits))
        }

        #[inline(always)]
        fn of_next(self, own: Vector, next: Vector) -> Vector {
            let both = self.avx._mm256_blend_ps::<0b1>(own.1, next.1);
            Vector(
                self,
                self.avx2
                    ._mm256_permutevar8x32_ps(both, cast([1, 2, 3, 4, 5, 6, 7, 0])),
            )
        }

        #[inline(always)]
        fn of_previous(self, before: Vector, own: Vector) -> Vector {
            let both = self.avx._mm256_blend_ps::<0b1000_0000>(own.1, before.1);
            Vector(
                self,
                self.avx2
                    ._mm256_permutevar8x32_ps(both, cast([7, 0, 1, 2, 3, 4, 5, 6])),
            )
        }

        #[inline(always)]
        fn transpose(self, [a, b, c, d]: [Vector; 4]) -> [Vector; 4] {
            const FIRST_PAIRS: i32 = 0b01_00_01_00;
            const SECOND_PAIRS: i32 = 0b11_10_11_10;
            let avx = self.avx;
            let low = [
                avx._mm256_unpacklo_ps(a.1, b.1),
                avx._mm256_unpacklo_ps(c.1, d.1),
            ];
            let high = [
                avx._mm256_unpackhi_ps(a.1, b.1),
                avx._mm256_unpackhi_ps(c.1, d.1),
            ];
            [
                Vector(self, avx._mm256_shuffle_ps::<FIRST_PAIRS>(low[0], low[1])),
                Vector(self, avx._mm256_shuffle_ps::<SECOND_PAIRS>(low[0], low[1])),
                Vector(self, avx._mm256_shuffle_ps::<FIRST_PAIRS>(high[0], high[1])),
                Vector(
                    self,
                    avx._mm256_shuffle_ps::<SECOND_PAIRS>(high[0], high[1]),
                ),
            ]
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::random::Random;

    /// Every operation once, on the same numbers.
    struct Sample<'a>(&'a mut Vec<[u32; LANES]>);

    impl Kernel for Sample<'_> {
        #[inline(always)]
        fn run(self, simd: impl Simd) {
            let mut random = Random::new(1);
            let [a, b, c, d] = [(); 4]
                .map(|()| simd.load([(); LANES].map(|()| random.unit() as f32 - 0.5).into()));
            let words = i32x8::from([(); LANES].map(|()| random.below(1 << 30) as i32));
            let results = [
                a * b + c - d,
                simd.clamp(a, b, c),
                simd.has_bit(words, 25) & a,
                simd.masked(words, 0x3e0),
                simd.of_next(a, b),
                simd.of_previous(a, b),
            ];
            let all = results.into_iter().chain(simd.transpose([a, b, c, d]));
            self.0
                .extend(all.map(|it| cast::<_, [u32; LANES]>(simd.store(it))));
        }
    }

    #[test]
    fn every_instruction_set_gives_the_same_bits() {
        let (mut portable, mut widest) = (Vec::new(), Vec::new());
        Sample(&mut portable).run(Portable);
        dispatch(Sample(&mut widest));
        assert_eq!(portable, widest);
    }
}
