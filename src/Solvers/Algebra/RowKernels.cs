using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics.X86;

namespace NativeSdp;

/// <summary>
/// The two loops of every sparse product with a <see cref="RowBlock"/>. They take four rows at a time, so that several
/// cache misses overlap. The indices are trusted: they come from a <see cref="SparsePattern"/> of the block's size.
/// </summary>
internal static unsafe class RowKernels
{
    // A block this small stays in the second cache.
    private const int NearNumbers = 50_000;
    private const int RowsAhead = SparsePattern.Padding - 16;

    /// <summary>sums[k] += scale * (row . block[indices[k]]).</summary>
    [MethodImpl(Vectors.Hot)]
    public static void AddDots(
        double scale, ReadOnlySpan<double> row, RowBlock block, ReadOnlySpan<int> indices, Span<double> sums)
    {
        nint width = block.Width;
        sums = sums[..indices.Length];
        fixed (double* all = block.Span, own = row[..block.Width])
        fixed (int* index = indices)
        {
            bool isFar = block.Rows * width > NearNumbers;
            int k = 0;
            for (; k + 4 <= indices.Length; k += 4)
            {
                Prefetch(isFar, all, index + k, width);
                double* a = all + (indices[k] * width), b = all + (indices[k + 1] * width);
                double* c = all + (indices[k + 2] * width), d = all + (indices[k + 3] * width);
                Vector<double> first = default, second = default, third = default, fourth = default;
                for (nint j = 0; j < width; j += Vector<double>.Count)
                {
                    Vector<double> x = Vector.Load(own + j);
                    first = Vectors.MultiplyAdd(x, Vector.Load(a + j), first);
                    second = Vectors.MultiplyAdd(x, Vector.Load(b + j), second);
                    third = Vectors.MultiplyAdd(x, Vector.Load(c + j), third);
                    fourth = Vectors.MultiplyAdd(x, Vector.Load(d + j), fourth);
                }

                sums[k] += scale * Vector.Sum(first);
                sums[k + 1] += scale * Vector.Sum(second);
                sums[k + 2] += scale * Vector.Sum(third);
                sums[k + 3] += scale * Vector.Sum(fourth);
            }

            for (; k < indices.Length; k++)
            {
                double* a = all + (indices[k] * width);
                Vector<double> sum = default;
                for (nint j = 0; j < width; j += Vector<double>.Count)
                {
                    sum = Vectors.MultiplyAdd(Vector.Load(own + j), Vector.Load(a + j), sum);
                }

                sums[k] += scale * Vector.Sum(sum);
            }
        }
    }

    /// <summary>row += scale * Σ weights[k] * block[indices[k]].</summary>
    [MethodImpl(Vectors.Hot)]
    public static void AddCombination(
        double scale, ReadOnlySpan<double> weights, RowBlock block, ReadOnlySpan<int> indices, Span<double> row)
    {
        nint width = block.Width;
        weights = weights[..indices.Length];
        fixed (double* all = block.Span, own = row[..block.Width])
        fixed (int* index = indices)
        {
            if (width == 1)
            {
                *own += scale * GatheredDot(weights, all, indices);
                return;
            }

            bool isFar = block.Rows * width > NearNumbers;
            int k = 0;
            for (; k + 4 <= indices.Length; k += 4)
            {
                Prefetch(isFar, all, index + k, width);
                double* a = all + (indices[k] * width), b = all + (indices[k + 1] * width);
                double* c = all + (indices[k + 2] * width), d = all + (indices[k + 3] * width);
                Vector<double> first = new(weights[k]), second = new(weights[k + 1]);
                Vector<double> third = new(weights[k + 2]), fourth = new(weights[k + 3]);
                for (nint j = 0; j < width; j += Vector<double>.Count)
                {
                    Vector<double> sum = first * Vector.Load(a + j);
                    sum = Vectors.MultiplyAdd(second, Vector.Load(b + j), sum);
                    sum = Vectors.MultiplyAdd(third, Vector.Load(c + j), sum);
                    sum = Vectors.MultiplyAdd(fourth, Vector.Load(d + j), sum);
                    Vectors.MultiplyAdd(new(scale), sum, Vector.Load(own + j)).Store(own + j);
                }
            }

            for (; k < indices.Length; k++)
            {
                double* a = all + (indices[k] * width);
                Vector<double> weight = new(scale * weights[k]);
                for (nint j = 0; j < width; j += Vector<double>.Count)
                {
                    Vectors.MultiplyAdd(weight, Vector.Load(a + j), Vector.Load(own + j)).Store(own + j);
                }
            }
        }
    }

    /// <summary>dense[indices[k]] += values[k].</summary>
    [MethodImpl(Vectors.Hot)]
    public static void AddAt(ReadOnlySpan<double> values, ReadOnlySpan<int> indices, Span<double> dense)
    {
        for (int k = 0; k < indices.Length; k++)
        {
            dense[indices[k]] += values[k];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Prefetch(bool isFar, double* all, int* index, nint width)
    {
        if (Sse.IsSupported && isFar)
        {
            double* a = all + (index[RowsAhead] * width), b = all + (index[RowsAhead + 1] * width);
            double* c = all + (index[RowsAhead + 2] * width), d = all + (index[RowsAhead + 3] * width);
            for (nint j = 0; j < width; j += 8)
            {
                Sse.Prefetch0(a + j);
                Sse.Prefetch0(b + j);
                Sse.Prefetch0(c + j);
                Sse.Prefetch0(d + j);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double GatheredDot(ReadOnlySpan<double> weights, double* values, ReadOnlySpan<int> indices)
    {
        double even = 0, odd = 0;
        int k = 0;
        for (; k + 2 <= indices.Length; k += 2)
        {
            even += weights[k] * values[indices[k]];
            odd += weights[k + 1] * values[indices[k + 1]];
        }

        return even + odd + (k < indices.Length ? weights[k] * values[indices[k]] : 0);
    }
}
