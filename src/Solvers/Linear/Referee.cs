namespace NativeSdp;

/// <summary>
/// Decides what a point proves, for every method that holds X in full. It writes the point into the caller's solution
/// and measures it there, on the caller's own data.
/// </summary>
internal sealed class Referee(ScaledProblem problem, LinearSdpOptions options)
{
    /// <summary>A certificate shows that no solution is smaller than the inverse of this, in scaled units.</summary>
    public const double CertificateTolerance = 1e-8;

    private readonly AlignedArray _rowWork = new(problem.A.Rows), _entryWork = new(problem.Dimension);

    /// <summary>Where the points that are judged go.</summary>
    public ConicPoint? Destination { get; set; }

    /// <summary>Those of the last point that was judged.</summary>
    public Residuals Residuals { get; private set; }

    /// <summary>The figure that the tolerance applies to.</summary>
    public double Error(Residuals residuals) => options.IgnoresGap ? residuals.Infeasibility : residuals.Worst;

    /// <summary>The status that a point earns, if any. Its X and S must be in their cones.</summary>
    public SolveStatus? Judge(ConicPoint point)
    {
        ConicPoint result = Destination!;
        problem.Unscale(point, result);
        Residuals = problem.Data.Measure(result);
        SolveStatus? status =
            Error(Residuals) <= options.Tolerance ? SolveStatus.Optimal
            : ProvesInfeasibility(point) ? SolveStatus.PrimalInfeasible
            : ProvesUnboundedness(point.X) ? SolveStatus.DualInfeasible
            : null;
        if (status is SolveStatus.PrimalInfeasible or SolveStatus.DualInfeasible)
        {
            Residuals = problem.Data.NormalizeCertificate(result, status.Value);
        }

        Vectors.Scale(problem.Data.Sign, result.Y);
        return status;
    }

    /// <summary>The length keeps a gain that is only rounding error from counting.</summary>
    public static bool IsRay(double gain, double violation, double length) =>
        double.IsFinite(gain) && violation < CertificateTolerance * gain && gain > 1e-13 * length;

    /// <summary>Whether x, which is in the cones, lowers the objective and all but keeps the constraints.</summary>
    private bool ProvesUnboundedness(ReadOnlySpan<double> x)
    {
        problem.A.Multiply(x, _rowWork);
        double violation = double.Hypot(Vectors.Norm(_rowWork), Math.Sqrt(problem.Box?.SquaredEscape(x) ?? 0));
        return IsRay(-Vectors.Dot(problem.C, x), violation, Vectors.Norm(x));
    }

    /// <summary>Farkas: A'y + S + Z = 0 with a positive dual objective.</summary>
    private bool ProvesInfeasibility(ConicPoint point)
    {
        double gain = Vectors.Dot(problem.B, point.Y);
        point.S.Span.CopyTo(_entryWork);
        problem.A.AddTransposed(1, point.Y, _entryWork);
        if (problem.Box is { } box)
        {
            gain += box.LeastProduct(point.Z);
            Vectors.AddScaled(1, point.Z, _entryWork);
        }

        return IsRay(gain, Vectors.Norm(_entryWork), Vectors.Norm(point.Y));
    }
}
