namespace NativeSdp.Tests;

/// <summary>Problem 71 of Hock and Schittkowski, "Test Examples for Nonlinear Programming Codes".</summary>
internal sealed class Hs71 : ISecondOrderFunctions
{
    /// <summary>The derivative to get wrong in its third variable.</summary>
    public string Fault { get; set; } = "";

    public static NonlinearProblem Problem(bool secondOrder) =>
        new(secondOrder ? new Hs71() : new FirstOrder(new Hs71()), 4, 1, Cone.Nonnegative(9));

    public double Evaluate(ReadOnlySpan<double> x, Span<double> h, Span<double> g)
    {
        (h[0], g[8]) = (-40, Product(x, -1, -1) - 25);
        for (int i = 0; i < 4; i++)
        {
            (h[0], g[i], g[4 + i]) = (h[0] + (x[i] * x[i]), x[i] - 1, 5 - x[i]);
        }

        return (x[0] * x[3] * (x[0] + x[1] + x[2])) + x[2];
    }

    public void Gradient(ReadOnlySpan<double> x, double fWeight, ReadOnlySpan<double> hWeights,
        ReadOnlySpan<double> gWeights, Span<double> gradient)
    {
        double sum = x[0] + x[1] + x[2];
        ReadOnlySpan<double> f = [x[3] * (sum + x[0]), x[0] * x[3], (x[0] * x[3]) + 1, x[0] * sum];
        for (int i = 0; i < 4; i++)
        {
            gradient[i] = (fWeight * f[i]) + (2 * hWeights[0] * x[i]) + gWeights[i] - gWeights[4 + i]
                + (gWeights[8] * Product(x, i, i));
        }

        gradient[2] += Fault == "Gradient, in the part of f," ? 0.01 * fWeight : Fault == "Gradient, in the part of h,"
            ? hWeights[0]
            : 0;
    }

    public void JacobianProduct(ReadOnlySpan<double> x, ReadOnlySpan<double> direction, Span<double> h, Span<double> g)
    {
        for (int i = 0; i < 4; i++)
        {
            (h[0], g[8]) = (h[0] + (2 * x[i] * direction[i]), g[8] + (Product(x, i, i) * direction[i]));
            (g[i], g[4 + i]) = (direction[i], i == 2 && Fault == nameof(JacobianProduct) ? 0 : -direction[i]);
        }
    }

    public void HessianProduct(ReadOnlySpan<double> x, ReadOnlySpan<double> hWeights, ReadOnlySpan<double> gWeights,
        ReadOnlySpan<double> direction, Span<double> product)
    {
        double corner = Fault == "throw" ? throw new FormatException() : (2 * x[0]) + x[1] + x[2];
        ReadOnlySpan<double> f = [2 * x[3], x[3], x[3], corner, x[3], 0, 0, x[0], x[3], 0,
            Fault == nameof(HessianProduct) ? 1 : 0, x[0], corner, x[0], x[0], 0];
        for (int k = 0; k < 16; k++)
        {
            (int i, int j) = Math.DivRem(k, 4);
            product[i] += (f[k] + (i == j ? 2 * hWeights[0] : gWeights[8] * Product(x, i, j))) * direction[j];
        }
    }

    private static double Product(ReadOnlySpan<double> x, int without, int andWithout)
    {
        double product = 1;
        for (int i = 0; i < 4; i++)
        {
            product *= i == without || i == andWithout ? 1 : x[i];
        }

        return product;
    }
}

/// <summary>Hides the second derivatives.</summary>
internal sealed class FirstOrder(INonlinearFunctions inner) : INonlinearFunctions
{
    /// <summary>Multiplies the gradient.</summary>
    public double Factor { get; init; } = 1;

    /// <summary>The weight of |x|² in the objective.</summary>
    public double Curvature { get; init; }

    public double Evaluate(ReadOnlySpan<double> x, Span<double> h, Span<double> g) =>
        inner.Evaluate(x, h, g) + (Curvature * Vectors.Dot(x, x));

    public void Gradient(ReadOnlySpan<double> x, double fWeight, ReadOnlySpan<double> hWeights,
        ReadOnlySpan<double> gWeights, Span<double> gradient)
    {
        inner.Gradient(x, fWeight, hWeights, gWeights, gradient);
        Vectors.Combine(Factor, gradient, 2 * fWeight * Curvature, x, gradient);
    }
}
