namespace NativeSdp;

/// <summary>
/// The augmented Lagrangian method on the dual, after Zhao, Sun and Toh, from where the alternating direction method
/// leaves off. Semismooth Newton-CG minimises -b'y + |Π(X + σ (A'y + Z - C))|² / (2σ), and the projection is the next
/// X. With bounds, Z is a variable too, and a copy U of X in the box adds the same kind of term for U - σZ.
/// </summary>
internal sealed class NewtonCg : ILinearMethod, IObjective, ILinearSystem
{
    private const double HandOverError = 1e-4;
    private const int HandOverIterations = 300, MostNewtonSteps = 40;
    private readonly ScaledProblem _problem;
    private readonly AlternatingDirection _warmUp;
    private readonly ConicPoint _point, _best;
    private readonly Referee _referee;
    private readonly SolveControl _control;
    private readonly ConeDerivative _cones;
    private readonly Descent _descent;
    private readonly ConjugateGradient _solver;
    private readonly AlignedArray _anchor, _boxAnchor, _shifted, _boxed, _work;
    private readonly int _rows;
    private double _sigma, _regularization, _productsLeft;
    private bool _hasStepped;

    public NewtonCg(
        ScaledProblem problem, AlternatingDirection warmUp, ConicPoint point, Referee referee, SolveControl control)
    {
        (_problem, _warmUp, _point, _referee, _control, _rows) =
            (problem, warmUp, point, referee, control, problem.A.Rows);
        (_cones, _best) = (new(problem.Layout), problem.NewPoint());
        (_descent, _solver) = (new(_rows + point.Z.Length), new(_rows + point.Z.Length, control));
        (_anchor, _shifted, _work) = (new(problem.Dimension), new(problem.Dimension), new(problem.Dimension));
        (_boxAnchor, _boxed) = (new(point.Z.Length), new(point.Z.Length));
    }

    public string Name => "newton-cg";

    public int? Rank => _hasStepped ? _cones.Rank : _warmUp.Rank;

    public bool UsesStart => true;

    public static long Bytes(LinearProblem problem) =>
        ConeDerivative.Bytes(problem.Blocks)
        + (sizeof(double)
            * (((problem.Bounds.IsEmpty ? 5L : 15L) * problem.Layout.Dimension) + (24L * problem.ConstraintCount)));

    /// <summary>Stalls on purpose after so many products with the Newton matrix.</summary>
    public SolveStatus Run(double rivalWork)
    {
        (_hasStepped, _productsLeft) = (false, rivalWork);
        SolveStatus status = _warmUp.Run(HandOverError, HandOverIterations, Forecast.None);
        if (status != SolveStatus.Stalled)
        {
            return status;
        }

        double bestError = _referee.Error(_referee.Residuals);
        Start();
        var watch = new StallWatch(patience: 12);
        for (int round = 0; ; round++)
        {
            (bool converged, double dual) = Minimize();
            if (!double.IsFinite(_descent.Value))
            {
                return _referee.Judge(_best) ?? SolveStatus.NumericalFailure;
            }

            TakeMultipliers();
            if (_referee.Judge(_point) is { } verdict)
            {
                return verdict;
            }

            double error = _referee.Error(_referee.Residuals);
            _control.Publish(_referee.Residuals);
            if (error < bestError)
            {
                _best.CopyFrom(_point);
                bestError = error;
            }

            SolveStatus? ending =
                _control.Limit ?? (watch.HasStalled(round, error) || _productsLeft < 0 ? SolveStatus.Stalled : null);
            if (ending is { } end)
            {
                return _referee.Judge(_best) ?? end;
            }

            // A larger σ speeds the outer iteration, and makes the inner one harder.
            _sigma *= converged ? (dual > 0 ? 3 : 1) : 0.5;
        }
    }

    /// <summary>Leaves the projections in the point's X and in the boxed copy.</summary>
    public double Evaluate(ReadOnlySpan<double> x, Span<double> gradient)
    {
        ReadOnlySpan<double> y = x[.._rows], z = x[_rows..];
        Vectors.Combine(1, _anchor, -_sigma, _problem.C, _shifted);
        _problem.A.AddTransposed(_sigma, y, _shifted);
        Vectors.AddScaled(_sigma, z, _shifted[..z.Length]);
        if (!_cones.TryProject(_shifted, _point.X))
        {
            return double.PositiveInfinity;
        }

        double squares = Vectors.Dot(_point.X, _point.X);
        for (int k = 0; k < z.Length; k++)
        {
            double free = _boxAnchor[k] - (_sigma * z[k]);
            double boxed = _boxed[k] = Math.Clamp(free, _problem.Box!.Lower[k], _problem.Box.Upper[k]);
            (squares, gradient[_rows + k]) = (squares + (boxed * ((2 * free) - boxed)), _point.X[k] - boxed);
        }

        _problem.A.Multiply(_point.X, gradient[.._rows]);
        Vectors.AddScaled(-1, _problem.B, gradient[.._rows]);
        return (squares / (2 * _sigma)) - Vectors.Dot(_problem.B, y);
    }

    void ILinearSystem.Multiply(AlignedArray vector, AlignedArray result)
    {
        Span<double> z = vector[_rows..];
        _work.Span.Clear();
        z.CopyTo(_work);
        _problem.A.AddTransposed(1, vector[.._rows], _work);
        _cones.Differentiate(_work);
        _problem.A.Multiply(_work, result[.._rows]);
        for (int k = 0; k < z.Length; k++)
        {
            bool isInside = _boxed[k] > _problem.Box!.Lower[k] && _boxed[k] < _problem.Box.Upper[k];
            result[_rows + k] = _work[k] + (isInside ? z[k] : 0);
        }

        Vectors.Combine(_sigma, result, _sigma * _regularization, vector, result);
    }

    // The rows have norm 1 already.
    void ILinearSystem.Precondition(AlignedArray vector, AlignedArray result) => vector.Span.CopyTo(result);

    private void Start()
    {
        _hasStepped = true;
        _best.CopyFrom(_point);
        _point.Y.Span.CopyTo(_descent.Point);
        _point.Z.Span.CopyTo(_descent.Point[_rows..]);
        _point.X.Span.CopyTo(_anchor);
        _point.X[.._boxAnchor.Length].CopyTo(_boxAnchor);
        _sigma = 10 * (Vectors.Norm(_point.X) + 1e-3) / (Vectors.Norm(_point.S) + 1e-3);
    }

    /// <summary>
    /// Until the primal residual, which is the gradient, is well below the dual one, which it returns.
    /// </summary>
    private (bool Converged, double Dual) Minimize()
    {
        _descent.Evaluate(this);
        for ((int steps, double caution) = (0, 1e-2); double.IsFinite(_descent.Value); steps++)
        {
            Vectors.Combine(1, _point.X, -1, _anchor, _work);
            (double primal, double dual) = (Vectors.Norm(_descent.Gradient), Vectors.Norm(_work) / _sigma);
            double goal = Math.Max(0.2 * Math.Min(dual, 1), 1e-3 * _control.Options.Tolerance);
            if ((primal <= goal && steps > 0) || steps == MostNewtonSteps || _productsLeft < 0
                || _control.Limit is not null)
            {
                return (primal <= goal, dual);
            }

            _regularization = Math.Max(caution * Math.Min(primal, 1), 1e-13);
            Vectors.Scale(-1, _descent.Gradient, _solver.RightSide);
            _solver.Solve(this, _descent.Direction, Math.Clamp(0.5 * goal / primal, 0.02, 0.2), maxSteps: 500);
            double step = _descent.Search(this, _control);
            _control.CountIteration();
            _productsLeft -= _solver.Steps + 5;
            if (step == 0)
            {
                return (primal <= goal, dual);
            }

            caution = Math.Clamp(caution * (step == 1 ? 0.3 : 5), 1e-4, 1e3);
        }

        return (false, double.NaN);
    }

    private void TakeMultipliers()
    {
        _descent.Point[.._rows].CopyTo(_point.Y);
        Vectors.Combine(1 / _sigma, _point.X, -1 / _sigma, _shifted, _point.S);
        for (int k = 0; k < _boxed.Length; k++)
        {
            _point.Z[k] = (_boxed[k] - (_boxAnchor[k] - (_sigma * _descent.Point[_rows + k]))) / _sigma;
        }

        _point.X.Span.CopyTo(_anchor);
        _boxed.Span.CopyTo(_boxAnchor);
    }
}
