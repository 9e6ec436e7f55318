namespace NativeSdp;

/// <summary>
/// Step 1 of the augmented Lagrangian method: by semismooth Newton-CG, or by L-BFGS without Hessians.
/// </summary>
internal sealed class InnerMinimizer(int variables, bool usesNewton, AugmentedLagrangian lagrangian,
    SolveControl control)
{
    private const int Memory = 20, MostNewtonSteps = 100, MostQuasiNewtonSteps = 2000;
    private readonly ConjugateGradient? _solver = usesNewton ? new(variables, control) : null;
    private readonly Lbfgs? _lbfgs = usesNewton ? null : new(variables, Memory);

    public Descent Descent { get; } = new(variables);

    public static long Bytes(long variables) => Descent.Bytes(variables) + Lbfgs.Bytes(variables, Memory);

    /// <summary>
    /// From an evaluated point, until the gradient is small beside the violation, or below the floor. False if the
    /// point ran past the radius instead.
    /// </summary>
    public bool TryMinimize(double floor, double ceiling, double radius)
    {
        double caution = 0.1;
        _lbfgs?.Reset(1 / Math.Max(1, Vectors.Norm(Descent.Gradient)));
        for (int step = 0; step < (usesNewton ? MostNewtonSteps : MostQuasiNewtonSteps) && control.Limit is null;
            step++)
        {
            double slope = Vectors.Norm(Descent.Gradient);
            if (slope <= Math.Max(floor, Math.Min(0.1 * lagrangian.Violation, ceiling)))
            {
                break;
            }

            bool moved = _lbfgs?.TryStep(Descent, lagrangian, control) ?? TryNewtonStep(slope, ref caution);
            control.CountIteration();
            if (!moved || !(Vectors.Norm(Descent.Point) < radius))
            {
                return !moved;
            }
        }

        return true;
    }

    /// <summary>
    /// Leaves a saddle along negative curvature, which conjugate gradients meet from a random right side. False if
    /// they meet none, or the point is no lower there.
    /// </summary>
    public bool TryLeaveSaddle()
    {
        if (_solver is null)
        {
            return false;
        }

        Descent.Evaluate(lagrangian);
        double before = Descent.Value, least = Math.Sqrt(control.Options.Tolerance);
        lagrangian.Shift = least;
        new SeededRandom(1).FillGaussian(_solver.RightSide);
        _solver.Solve(lagrangian, Descent.Direction, 1e-6, Math.Min(2 * variables, 200));
        if (!_solver.MetNegativeCurvature)
        {
            return false;
        }

        Descent.Point.Span.CopyTo(Descent.Direction);
        for (double length = 1; length > least; length /= 4)
        {
            Vectors.Combine(1, Descent.Direction, length / Vectors.Norm(_solver.Search), _solver.Search, Descent.Point);
            Descent.Evaluate(lagrangian);
            if (Descent.Value < before - (control.Options.Tolerance * (1 + Math.Abs(before))))
            {
                return true;
            }
        }

        Descent.Direction.Span.CopyTo(Descent.Point);
        return false;
    }

    /// <summary>
    /// The Hessian is shifted by a multiple of the slope, which grows until no negative curvature is met.
    /// </summary>
    private bool TryNewtonStep(double slope, ref double caution)
    {
        for (int attempt = 0; attempt == 0 || (attempt < 8 && _solver!.MetNegativeCurvature); attempt++)
        {
            caution *= attempt == 0 ? 1 : 5;
            lagrangian.Shift = caution * slope / (1 + Vectors.Norm(Descent.Point));
            Vectors.Scale(-1, Descent.Gradient, _solver!.RightSide);
            _solver.Solve(lagrangian, Descent.Direction, Math.Min(0.05, Math.Sqrt(slope)),
                50 + (4 * Math.Min(variables, 500)));
        }

        double step = Descent.Search(lagrangian, control);
        caution = Math.Clamp(caution * (step == 1 ? 0.25 : 4), 1e-3, 1e12);
        return step > 0;
    }
}
