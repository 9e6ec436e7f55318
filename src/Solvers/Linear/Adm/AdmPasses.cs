using System.Numerics;
using System.Runtime.CompilerServices;

namespace NativeSdp;

/// <summary>
/// The passes of an iteration over all entries, fused, since they cost as much as a cheap projection.
/// </summary>
internal static class AdmPasses
{
    /// <summary>
    /// With V = g - z: z = clamp(V, μ lower, μ upper) - V, then w = u + z - c, and g takes the change of z. Returns the
    /// squared norm of that change.
    /// </summary>
    [MethodImpl(Vectors.Hot)]
    public static double UpdateBounds(
        Box box, double penalty, ReadOnlySpan<double> u, ReadOnlySpan<double> c, Span<double> g, Span<double> z,
        Span<double> w)
    {
        ReadOnlySpan<Vector<double>> lower = Vectors.Wide(box.Lower.Span), upper = Vectors.Wide(box.Upper.Span);
        ReadOnlySpan<Vector<double>> wideU = Vectors.Wide(u), wideC = Vectors.Wide(c);
        Span<Vector<double>> wideG = Vectors.Wide(g), wideZ = Vectors.Wide(z), wideW = Vectors.Wide(w);
        Vector<double> squares = default;
        for (int k = 0; k < wideG.Length; k++)
        {
            Vector<double> v = wideG[k] - wideZ[k];
            Vector<double> next = Vectors.Clamp(v, penalty * lower[k], penalty * upper[k]) - v;
            Vector<double> change = next - wideZ[k];
            (wideG[k], wideZ[k], wideW[k]) = (change, next, wideU[k] + next - wideC[k]);
            squares += change * change;
        }

        double sum = Vector.Sum(squares);
        for (int i = wideG.Length * Vector<double>.Count; i < g.Length; i++)
        {
            double v = g[i] - z[i], next = Math.Clamp(v, penalty * box.Lower[i], penalty * box.Upper[i]) - v;
            (g[i], z[i], w[i]) = (next - z[i], next, u[i] + next - c[i]);
            sum += g[i] * g[i];
        }

        return sum;
    }

    /// <summary>With d = p - u: u += ρ d, and g = u + d. Returns |d|².</summary>
    [MethodImpl(Vectors.Hot)]
    public static double Relax(double rho, ReadOnlySpan<double> p, Span<double> u, Span<double> g)
    {
        ReadOnlySpan<Vector<double>> wideP = Vectors.Wide(p);
        Span<Vector<double>> wideU = Vectors.Wide(u), wideG = Vectors.Wide(g);
        Vector<double> squares = default;
        for (int k = 0; k < wideP.Length; k++)
        {
            Vector<double> d = wideP[k] - wideU[k], next = wideU[k] + (rho * d);
            (wideU[k], wideG[k]) = (next, next + d);
            squares += d * d;
        }

        double sum = Vector.Sum(squares);
        for (int i = wideP.Length * Vector<double>.Count; i < p.Length; i++)
        {
            double d = p[i] - u[i];
            u[i] += rho * d;
            g[i] = u[i] + d;
            sum += d * d;
        }

        return sum;
    }
}
