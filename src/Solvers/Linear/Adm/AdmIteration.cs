namespace NativeSdp;

/// <summary>
/// One step of the alternating direction method on the dual problem, numbered as in Jiao, Huang and Chen, "A Novel
/// Approach for Solving Semidefinite Programs". Its state is y, Z, U = μX and G = U + A'y + S + Z - C. Bounds add the
/// multiplier Z, in a symmetric Gauss-Seidel sweep y, Z, y that keeps the two-block convergence proof.
/// </summary>
internal sealed class AdmIteration(ScaledProblem problem, ConeProduct cones, IMultiplierStep step, ConicPoint point)
{
    private const double Rho = 1.618;
    private readonly AlignedArray _u = new(problem.Dimension), _g = new(problem.Dimension), _w = new(problem.Dimension);
    private readonly AlignedArray _gradient = new(problem.A.Rows), _step = new(problem.A.Rows);
    private double _primalChange, _dualResidual;

    /// <summary>μ.</summary>
    public double Penalty { get; private set; }

    /// <summary>The matrix last projected: -V in (13).</summary>
    public Span<double> W => _w;

    /// <summary>Whether the last estimate looked like a certificate.</summary>
    public bool Diverges { get; private set; }

    // The projection of W, which is μX. It borrows the place of X, which only Extract fills.
    private Span<double> P => point.X;

    public void Start()
    {
        Penalty = point.Penalty is >= PenaltyBalance.Least and <= PenaltyBalance.Most ? point.Penalty : 1;
        Vectors.Scale(Penalty, point.X, _u);
        Vectors.Combine(1, _u, -1, problem.C, _g);
        problem.A.AddTransposed(1, point.Y, _g);
        if (problem.Box is not null)
        {
            Vectors.AddScaled(1, point.Z, _g);
        }

        _g.Span.CopyTo(_w);
        Vectors.AddScaled(1, point.S, _g);
        (_dualResidual, Diverges) = (0, false);
        step.Reset();
        cones.Reset();
    }

    /// <summary>False when a number overflowed.</summary>
    public bool TryAdvance()
    {
        UpdateMultipliers();                                              // y by (6) or (12), and Z
        double accuracy = Math.Max(_primalChange, _dualResidual);         // as inexact as the step is long
        bool projected = cones.TryProject(_w, P, accuracy);               // S and X by (14) and (15)
        _dualResidual = Math.Sqrt(AdmPasses.Relax(Rho, P, _u, _g));       // (36)
        step.Observe(_step, _g, _u);                                      // (43)
        return projected && double.IsFinite(_dualResidual);
    }

    /// <summary>The residuals in the caller's units, as far as the last projection was exact.</summary>
    public Residuals Estimate()
    {
        problem.A.Multiply(P, _gradient);
        Vectors.Combine(1 / Penalty, _gradient, -1, problem.B, _gradient);
        double outside = Math.Sqrt(problem.Box?.SquaredDistance(P, 1 / Penalty, problem.EntryFactors) ?? 0);
        double primalResidual = double.Hypot(problem.UnscaledRowNorm(_gradient), problem.PrimalScale * outside);
        double primal = Vectors.Dot(problem.C, P) / Penalty;
        double dual = Vectors.Dot(problem.B, point.Y) + (problem.Box?.LeastProduct(point.Z) ?? 0);

        // |A'y + S + Z| is at most |C| + the dual residual, and |A x| at most |b| + the primal residual.
        Diverges = Referee.CertificateTolerance * dual > 1 + _dualResidual
            || -Referee.CertificateTolerance * primal > 1 + double.Hypot(Vectors.Norm(_gradient), outside);
        double scale = problem.PrimalScale * problem.DualScale;
        return new(
            problem.Data.Sign * scale * primal,
            primalResidual / problem.PrimalSize,
            problem.DualScale * UnscaledDualResidual() / problem.DualSize,
            Residuals.RelativeGap(scale * primal, scale * dual));
    }

    /// <summary>The residuals that the last iteration met, in scaled units.</summary>
    public (double Primal, double Dual) ScaledResiduals => (_primalChange / Penalty, _dualResidual);

    public void ScalePenalty(double factor)
    {
        factor = Math.Clamp(factor, PenaltyBalance.Least / Penalty, PenaltyBalance.Most / Penalty);
        if (factor != 1)
        {
            Vectors.AddScaled(factor - 1, _u, _g);
            Vectors.Scale(factor, _u);
            Penalty *= factor;
        }
    }

    /// <summary>
    /// Completes the point with X and S from the exact projection of a W that was made under a penalty.
    /// </summary>
    public bool TryExtract(Span<double> w, double penalty)
    {
        bool projected = cones.TryProject(w, P, accuracy: 0);
        Vectors.Combine(1, P, -1, w, point.S);
        Vectors.Scale(1 / penalty, P, point.X);
        point.Penalty = penalty;
        return projected && point.IsFinite();
    }

    private void UpdateMultipliers()
    {
        // -μ times the gradient (10).
        problem.A.Multiply(_g, _gradient);
        Vectors.Combine(Penalty, problem.B, -1, _gradient, _gradient);
        _gradient.Span.CopyTo(_step);
        step.Solve(_step);
        _primalChange = Vectors.Norm(_gradient);
        if (problem.Box is { } box)
        {
            problem.A.AddTransposed(1, _step, _g);
            double change = AdmPasses.UpdateBounds(box, Penalty, _u, problem.C, _g, point.Z, _w);
            _primalChange = double.Hypot(_primalChange, Math.Sqrt(change));
            problem.A.Multiply(_g, _step);
            Vectors.Combine(1, _gradient, -1, _step, _step);
            step.Solve(_step);
        }
        else
        {
            Vectors.Combine(1, _u, -1, problem.C, _w);
        }

        Vectors.AddScaled(1, _step, point.Y);
        problem.A.AddTransposed(1, point.Y, _w);
    }

    private double UnscaledDualResidual()
    {
        if (problem.InverseEntryFactors.Length == 0)
        {
            return _dualResidual;
        }

        // S is free until the point is extracted.
        Vectors.Combine(1, _g, -1, _u, point.S);
        Vectors.Multiply(point.S, problem.InverseEntryFactors, point.S);
        return Vectors.Norm(point.S);
    }
}
