using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics.Arm;
using System.Runtime.Intrinsics.X86;

namespace NativeSdp.Interop;

/// <summary>Level-1 operations. They sum in an order that depends on the length alone, never on the address.</summary>
internal static class Vectors
{
    /// <summary>
    /// For loops that are hot from their first call: compile once, for this processor. The flag would keep them out of
    /// a precompiled image.
    /// </summary>
#if PRECOMPILED
    public const MethodImplOptions Hot = 0;
#else
    public const MethodImplOptions Hot = MethodImplOptions.AggressiveOptimization;
#endif

    /// <summary>The whole vectors at the start of a span.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Span<Vector<double>> Wide(Span<double> x) => MemoryMarshal.Cast<double, Vector<double>>(x);

    /// <inheritdoc cref="Wide(Span{double})"/>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ReadOnlySpan<Vector<double>> Wide(ReadOnlySpan<double> x) =>
        MemoryMarshal.Cast<double, Vector<double>>(x);

    /// <summary>
    /// a b + c. The runtime's own "estimate" and "native" operations are not precompiled, but called.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<double> MultiplyAdd(Vector<double> a, Vector<double> b, Vector<double> c) =>
        Fma.IsSupported || AdvSimd.Arm64.IsSupported ? Vector.FusedMultiplyAdd(a, b, c) : (a * b) + c;

    /// <summary>A NaN stays one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<double> Clamp(Vector<double> x, Vector<double> lower, Vector<double> upper) =>
        Vector.ConditionalSelect(
            Vector.LessThan(x, lower), lower, Vector.ConditionalSelect(Vector.GreaterThan(x, upper), upper, x));

    [MethodImpl(Hot)]
    public static double Dot(ReadOnlySpan<double> x, ReadOnlySpan<double> y)
    {
        Shape.Require(x.Length == y.Length);
        ReadOnlySpan<Vector<double>> a = Wide(x), b = Wide(y);
        Vector<double> even = default, odd = default;
        int k = 0;
        for (; k + 1 < a.Length; k += 2)
        {
            even += a[k] * b[k];
            odd += a[k + 1] * b[k + 1];
        }

        double sum = Vector.Sum(even + odd);
        for (int i = k * Vector<double>.Count; i < x.Length; i++)
        {
            sum += x[i] * y[i];
        }

        return sum;
    }

    /// <summary>The 2-norm, also where the squares overflow or vanish.</summary>
    public static double Norm(ReadOnlySpan<double> x)
    {
        double squares = Dot(x, x);
        if (squares is (> 1e-280 and < 1e280) or double.NaN)
        {
            return Math.Sqrt(squares);
        }

        double largest = MaxMagnitude(x), sum = 0;
        if (largest is 0 or double.PositiveInfinity)
        {
            return largest;
        }

        foreach (double value in x)
        {
            sum += value / largest * (value / largest);
        }

        return largest * Math.Sqrt(sum);
    }

    [MethodImpl(Hot)]
    public static double MaxMagnitude(ReadOnlySpan<double> x)
    {
        Vector<double> sizes = default;
        foreach (Vector<double> values in Wide(x))
        {
            sizes = Vector.Max(sizes, Vector.Abs(values));
        }

        double largest = 0;
        for (int k = 0; k < Vector<double>.Count; k++)
        {
            largest = Math.Max(largest, sizes[k]);
        }

        foreach (double value in x[(Wide(x).Length * Vector<double>.Count)..])
        {
            largest = Math.Max(largest, Math.Abs(value));
        }

        return largest;
    }

    [MethodImpl(Hot)]
    public static bool AreFinite(ReadOnlySpan<double> x)
    {
        // 0 * x is 0 for a finite x, and NaN for any other.
        Vector<double> zeros = default;
        foreach (Vector<double> values in Wide(x))
        {
            zeros += values * 0;
        }

        double zero = Vector.Sum(zeros);
        foreach (double value in x[(Wide(x).Length * Vector<double>.Count)..])
        {
            zero += value * 0;
        }

        return zero == 0;
    }

    /// <summary>result = alpha x + beta y. The result may be x or y.</summary>
    [MethodImpl(Hot)]
    public static void Combine(
        double alpha, ReadOnlySpan<double> x, double beta, ReadOnlySpan<double> y, Span<double> result)
    {
        Shape.Require(x.Length == result.Length && y.Length == result.Length);
        ReadOnlySpan<Vector<double>> a = Wide(x), b = Wide(y);
        Span<Vector<double>> c = Wide(result);
        for (int k = 0; k < c.Length; k++)
        {
            c[k] = (alpha * a[k]) + (beta * b[k]);
        }

        for (int i = c.Length * Vector<double>.Count; i < result.Length; i++)
        {
            result[i] = (alpha * x[i]) + (beta * y[i]);
        }
    }

    /// <summary>y += alpha x.</summary>
    public static void AddScaled(double alpha, ReadOnlySpan<double> x, Span<double> y) => Combine(alpha, x, 1, y, y);

    /// <summary>result = alpha x. The result may be x.</summary>
    [MethodImpl(Hot)]
    public static void Scale(double alpha, ReadOnlySpan<double> x, Span<double> result)
    {
        Shape.Require(x.Length == result.Length);
        ReadOnlySpan<Vector<double>> a = Wide(x);
        Span<Vector<double>> c = Wide(result);
        for (int k = 0; k < c.Length; k++)
        {
            c[k] = alpha * a[k];
        }

        for (int i = c.Length * Vector<double>.Count; i < result.Length; i++)
        {
            result[i] = alpha * x[i];
        }
    }

    public static void Scale(double alpha, Span<double> x) => Scale(alpha, x, x);

    /// <summary>result = x * y, entry by entry. The result may be x or y.</summary>
    [MethodImpl(Hot)]
    public static void Multiply(ReadOnlySpan<double> x, ReadOnlySpan<double> y, Span<double> result)
    {
        Shape.Require(x.Length == result.Length && y.Length == result.Length);
        ReadOnlySpan<Vector<double>> a = Wide(x), b = Wide(y);
        Span<Vector<double>> c = Wide(result);
        for (int k = 0; k < c.Length; k++)
        {
            c[k] = a[k] * b[k];
        }

        for (int i = c.Length * Vector<double>.Count; i < result.Length; i++)
        {
            result[i] = x[i] * y[i];
        }
    }
}
