namespace NativeSdp;

/// <summary>
/// L_c of (5) in Sun, "On Methods for Solving Nonlinear Semidefinite Optimization Problems", with its gradient (6) and
/// a generalised Hessian. The multipliers are held as weights w = (ζ, -ξ), so that the Lagrangian is f + ⟨w, (h, g)⟩.
/// </summary>
internal sealed class AugmentedLagrangian : IObjective, ILinearSystem
{
    private readonly GuardedFunctions _functions;
    private readonly ConeDerivative? _cones;
    private readonly AlignedArray _x, _constraints, _work, _gradient;
    private readonly int _equalities;
    private double _objective;

    public AugmentedLagrangian(NonlinearProblem problem, GuardedFunctions functions)
    {
        (_functions, _equalities) = (functions, problem.Equalities);
        _cones = problem.Layout is { } layout ? new(layout) : null;
        (_x, _gradient) = (new(problem.Variables), new(problem.Variables));
        (_constraints, _work) = (new(functions.Length), new(functions.Length));
        (Weights, NextWeights) = (new(functions.Length), new(functions.Length));
    }

    /// <summary>c.</summary>
    public double Penalty { get; set; }

    /// <summary>Added to the Hessian's diagonal.</summary>
    public double Shift { get; set; }

    public AlignedArray Weights { get; }

    /// <summary>(ζ + c h, -Π(ξ - c g)) at the last point.</summary>
    public AlignedArray NextWeights { get; }

    /// <summary>How far the last point is from feasible and complementary: the multipliers' change over c.</summary>
    public double Violation { get; private set; }

    public double Evaluate(ReadOnlySpan<double> x, Span<double> gradient)
    {
        x.CopyTo(_x);
        _objective = _functions.Evaluate(x, _constraints);
        Vectors.Combine(1, Weights, Penalty, _constraints, NextWeights);
        if (!double.IsFinite(_objective) || !(Vectors.Norm(NextWeights) < 1e100) || !TryKeepOutside(NextWeights))
        {
            return double.PositiveInfinity;
        }

        _functions.Gradient(x, 1, NextWeights, gradient);

        // |next|² - |w|² from the change, which is small beside both.
        Vectors.Combine(1 / Penalty, NextWeights, -1 / Penalty, Weights, _work);
        _constraints[.._equalities].CopyTo(_work);
        Violation = Vectors.Norm(_work);
        return _objective + Vectors.Dot(Weights, _work) + (Penalty * Violation * Violation / 2);
    }

    /// <summary>
    /// The residuals of the last point with the next multipliers. Products need a new evaluation after it.
    /// </summary>
    public Residuals Measure(ReadOnlySpan<double> gradient)
    {
        _work.Span.Clear();
        _functions.Gradient(_x, 1, _work, _gradient);
        double slack = Vectors.Dot(NextWeights[_equalities..], _constraints[_equalities..]);
        return new(_objective, Infeasibility(), Vectors.Norm(gradient) / (1 + Vectors.Norm(_gradient)),
            Math.Abs(slack) / (1 + Math.Abs(_objective)));
    }

    /// <summary>The slope of the distance from feasibility at the last point.</summary>
    public double InfeasibilitySlope()
    {
        double distance = Infeasibility();
        _functions.Gradient(_x, 0, _work, _gradient);
        return Vectors.Norm(_gradient) / distance;
    }

    /// <summary>∇²L + c ∇h ∇h' + c ∇g W ∇g*, for the derivative W of the projection.</summary>
    void ILinearSystem.Multiply(AlignedArray vector, AlignedArray result)
    {
        _functions.JacobianProduct(_x, vector, _work);
        _cones?.Differentiate(_work[_equalities..]);
        _functions.Gradient(_x, 0, _work, _gradient);
        _functions.HessianProduct(_x, NextWeights, vector, result);
        Vectors.AddScaled(Penalty, _gradient, result);
        Vectors.AddScaled(Shift, vector, result);
    }

    void ILinearSystem.Precondition(AlignedArray vector, AlignedArray result) => vector.Span.CopyTo(result);

    private double Infeasibility()
    {
        _constraints.Span.CopyTo(_work);
        return TryKeepOutside(_work) ? Vectors.Norm(_work) : double.NaN;
    }

    /// <summary>Replaces the cones' part v by v - Π(v), which is -Π(-v).</summary>
    private bool TryKeepOutside(Span<double> vector)
    {
        Span<double> part = vector[_equalities..];
        Vectors.Scale(-1, part);
        bool isProjected = _cones?.TryProject(part, part) ?? true;
        Vectors.Scale(-1, part);
        return isProjected;
    }
}
