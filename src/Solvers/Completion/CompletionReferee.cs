namespace NativeSdp;

/// <summary>
/// The optimality test of the convex problem, for every method. Its dual is max b'y - λ |y|² / 2 subject to
/// |A*(y)| ≤ 1, and its primal is |X|_* + |A(X) - b|² / (2λ), or |X|_* with A(X) = b.
/// </summary>
internal sealed class CompletionReferee(GramPoint point, SingularSpectrum spectrum, double tolerance)
{
    /// <summary>In the point's units.</summary>
    public double Lambda { get; set; }

    /// <summary>The point's b is the caller's whenever it is judged.</summary>
    public Residuals Residuals { get; private set; }

    /// <summary>What can be said without a dual point, in the caller's units.</summary>
    public Residuals Estimate()
    {
        double unit = point.Unit * point.Unit, norm = point.Trace / 2;
        return Lambda == 0
            ? new(norm * unit, point.ReportedError, double.NaN, double.NaN)
            : new(point.Objective(Lambda / 2) * unit * unit, 0, double.NaN, double.NaN);
    }

    /// <summary>Whether the point, whose factors are balanced, is optimal.</summary>
    /// <param name="dual">y.</param>
    /// <param name="knownNorm">|A*(y)|, if the method has just computed it.</param>
    public bool Accepts(AlignedArray dual, double knownNorm = double.NaN)
    {
        point.Refresh();
        double norm = double.IsNaN(knownNorm) ? spectrum.Norm(dual, tolerance / 2) : knownNorm;
        double primal = (point.Trace / 2) + (Lambda == 0 ? 0 : point.ResidualNorm * point.ResidualNorm / (2 * Lambda));
        double bound = point.Dot(point.B, dual) - (Lambda / 2 * point.Dot(dual, dual));
        double gap = Math.Abs(primal - bound), size = primal + Math.Abs(bound), unit = point.Unit * point.Unit;
        Residuals = Estimate() with
        {
            Dual = Math.Max(0, norm - 1),
            Gap = gap / ((1 / unit / (Lambda == 0 ? 1 : Lambda * unit)) + size),
        };
        return norm <= 1 + tolerance && gap <= tolerance * size && (Lambda > 0 || point.Error <= tolerance);
    }
}
