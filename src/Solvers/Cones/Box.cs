using System.Numerics;
using System.Runtime.CompilerServices;

namespace NativeSdp;

/// <summary>Bounds on each entry of a vector. Infinite ones are absent.</summary>
internal sealed class Box
{
    public Box(int dimension)
    {
        (Lower, Upper) = (new(dimension), new(dimension));
        Lower.Span.Fill(double.NegativeInfinity);
        Upper.Span.Fill(double.PositiveInfinity);
    }

    public AlignedArray Lower { get; }

    public AlignedArray Upper { get; }

    /// <summary>|weights * (x - its projection)|^2, where x = scale * point. No weights means ones.</summary>
    [MethodImpl(Vectors.Hot)]
    public double SquaredDistance(ReadOnlySpan<double> point, double scale, ReadOnlySpan<double> weights = default)
    {
        ReadOnlySpan<Vector<double>> x = Vectors.Wide(point), w = Vectors.Wide(weights);
        ReadOnlySpan<Vector<double>> lower = Vectors.Wide(Lower.Span), upper = Vectors.Wide(Upper.Span);
        Vector<double> squares = default;
        for (int k = 0; k < x.Length; k++)
        {
            Vector<double> value = scale * x[k], excess = value - Vectors.Clamp(value, lower[k], upper[k]);
            excess = weights.IsEmpty ? excess : excess * w[k];
            squares += excess * excess;
        }

        double sum = Vector.Sum(squares);
        for (int i = x.Length * Vector<double>.Count; i < point.Length; i++)
        {
            double value = scale * point[i], excess = value - Math.Clamp(value, Lower[i], Upper[i]);
            excess = weights.IsEmpty ? excess : excess * weights[i];
            sum += excess * excess;
        }

        return sum;
    }

    /// <summary>The least value of z'x over the box.</summary>
    [MethodImpl(Vectors.Hot)]
    public double LeastProduct(ReadOnlySpan<double> z)
    {
        ReadOnlySpan<Vector<double>> wide = Vectors.Wide(z);
        ReadOnlySpan<Vector<double>> lower = Vectors.Wide(Lower.Span), upper = Vectors.Wide(Upper.Span);
        Vector<double> sums = default, zero = default;
        for (int k = 0; k < wide.Length; k++)
        {
            sums += wide[k] * (Vector.ConditionalSelect(Vector.GreaterThan(wide[k], zero), lower[k], zero)
                + Vector.ConditionalSelect(Vector.LessThan(wide[k], zero), upper[k], zero));
        }

        double sum = Vector.Sum(sums);
        for (int i = wide.Length * Vector<double>.Count; i < z.Length; i++)
        {
            sum += z[i] * (z[i] > 0 ? Lower[i] : z[i] < 0 ? Upper[i] : 0);
        }

        return sum;
    }

    /// <summary>Zeroes each multiplier whose sign would need a bound that is absent.</summary>
    public void ClipMultipliers(Span<double> z)
    {
        for (int i = 0; i < z.Length; i++)
        {
            z[i] = double.IsFinite(z[i] > 0 ? Lower[i] : Upper[i]) ? z[i] : 0;
        }
    }

    /// <summary>The squared size of the part of a direction that would leave the box sooner or later.</summary>
    public double SquaredEscape(ReadOnlySpan<double> direction)
    {
        double sum = 0;
        for (int i = 0; i < direction.Length; i++)
        {
            sum += double.IsFinite(direction[i] < 0 ? Lower[i] : Upper[i]) ? direction[i] * direction[i] : 0;
        }

        return sum;
    }
}
