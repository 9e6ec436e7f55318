namespace NativeSdp;

/// <summary>
/// One iteration of any of the three methods. Each finds a semidefinite X̃ with its normal S, lets the sets' copies
/// follow, and so has the residuals of ∇f(X̃) = Σ λ + S at hand.
/// </summary>
internal sealed class ConvexIteration
{
    // The η of (11) and the ν of (27) in Zhang, Ang and Sun.
    private const double Eta = 0.9, Relaxation = 1.5;
    private const string ObjectiveName = "The objective";
    private readonly ConvexProblem _problem;
    private readonly QuadraticKernel? _kernel;
    private readonly SpectralThreshold _cone;
    private readonly SpectralThreshold? _correctionCone;
    private readonly SolveControl _control;
    private readonly AlignedArray _x, _gradient, _nextGradient, _normal, _work;
    private readonly double _knownCurvature;
    private readonly bool _objectiveHasCopy, _corrects;
    private double _curvature, _step, _largestPoint, _largestGradient;

    public ConvexIteration(ConvexProblem problem, ConvexMethod method, bool mayCopyObjective, SolveControl control)
    {
        int order = problem.Order, length = order * order;
        (_problem, Method, _control, _corrects) =
            (problem, method, control, method == ConvexMethod.PredictionCorrection);
        _kernel = problem.Quadratic?.Map.NewKernel(order, ObjectiveName);
        _objectiveHasCopy = mayCopyObjective && method == ConvexMethod.ModifiedAdm && _kernel!.Diagonal.Length != 1;
        _knownCurvature = _kernel?.Norm() ?? problem.LipschitzConstant ?? double.NaN;
        (_cone, _correctionCone) = (new(order, control.Workers), _corrects ? new(order, control.Workers) : null);
        (_x, Point, _gradient, _nextGradient, _normal, _work) =
            (new(length), new(length), new(length), new(length), new(length), new(length));
        Copies = new(problem, _objectiveHasCopy ? problem.Quadratic : null, _corrects, control);
    }

    public ConvexMethod Method { get; }

    public SetCopies Copies { get; }

    /// <summary>X̃.</summary>
    public AlignedArray Point { get; }

    public int Rank => _cone.Rank;

    /// <summary>Relative to 1 + the size of what they are compared with.</summary>
    public Residuals Residuals { get; private set; }

    /// <summary>The same, with the 1 replaced by the problem's own scale where that is smaller.</summary>
    public Residuals Errors { get; private set; }

    /// <summary>The primal error over the dual one, which a larger penalty lowers.</summary>
    public double Imbalance { get; private set; }

    /// <summary>How far the last iteration moved X.</summary>
    public double Moved { get; private set; }

    /// <summary>Whether the multipliers show that no feasible point is within a million times the size of X.</summary>
    public bool IsInfeasible { get; private set; }

    /// <summary>Returns a first penalty, in the units of the objective's curvature.</summary>
    public double Start(ReadOnlySpan<double> start)
    {
        start.CopyTo(_x);
        start.CopyTo(Point);
        _cone.Reset();
        _correctionCone?.Reset();
        if (!double.IsFinite(Evaluate(_x, _gradient)))
        {
            throw new ArgumentException("The objective is infinite at the start.", nameof(start));
        }

        (_largestPoint, _largestGradient, Moved) = (0, 0, Vectors.Norm(_x));
        double slope = Vectors.Norm(_gradient) / (Moved > 0 ? Moved : 1);
        _curvature = double.IsNaN(_knownCurvature) ? slope / 10 : _knownCurvature;
        return _knownCurvature > 0 ? _knownCurvature / (_objectiveHasCopy ? 4 : 1) : slope > 0 ? slope : 1;
    }

    /// <summary>
    /// An accuracy of 0 asks for an exact projection, and in the original method for one in its place.
    /// </summary>
    public bool TryAdvance(double accuracy, double penalty)
    {
        double value = Method == ConvexMethod.OriginalAdm && accuracy > 0 && Copies.Count > 0
            ? SolveSubproblem()
            : Predict(accuracy, penalty);
        if (!double.IsFinite(value))
        {
            return false;
        }

        Vectors.Combine(1, _x, -1, Point, _work);
        double moved = Vectors.Norm(_work), size = Vectors.Norm(Point);
        Copies.Step(Point, Math.Max(1e-3 * Math.Min(moved, Moved), 1e-14 * size), _corrects);
        Moved = Math.Max(moved, Copies.Spread);
        Measure(value, size);
        if (_corrects && TryCorrect(accuracy))
        {
            return true;
        }

        Point.Span.CopyTo(_x);
        _nextGradient.Span.CopyTo(_gradient);
        return true;
    }

    /// <summary>An inexact projection may leave a matrix slightly outside the cone.</summary>
    public bool TryMakeSemidefinite(Span<double> x)
    {
        x.CopyTo(_cone.Matrix.Data);
        return TryProject(_cone, 0, x);
    }

    private double Evaluate(ReadOnlySpan<double> x, Span<double> gradient)
    {
        if (_kernel is null)
        {
            return _problem.Function!.Call(x, gradient, ObjectiveName);
        }

        _kernel.Apply(x, gradient);
        Vectors.AddScaled(1, _problem.Quadratic!.Linear, gradient);
        return ((Vectors.Dot(x, gradient) + Vectors.Dot(x, _problem.Quadratic.Linear)) / 2)
            + _problem.Quadratic.Constant;
    }

    /// <summary>
    /// X̃ = Π(X - α (∇f(X) - Σ λ + Σ β (X - Y))): (2.10) of Sun and Zhang, and (13) of Zhang, Ang and Sun.
    /// </summary>
    private double Predict(double accuracy, double penalty)
    {
        for (int attempt = 0; attempt < 200; attempt++)
        {
            // A linear objective still needs some curvature, for (11) to leave a correction.
            double least = Copies.Count == 0 ? (_curvature > 0 ? 0 : penalty) : _corrects ? 0.1 * penalty : 0;
            double curvature = _objectiveHasCopy ? 0 : Math.Max(_curvature, least);
            _step = 1 / (Copies.Weight + (_corrects ? curvature / Eta : curvature));
            Vectors.Combine((1 / _step) - Copies.Weight, _x, _objectiveHasCopy ? 0 : -1, _gradient, _normal);
            Copies.AddPull(_normal);
            Vectors.Scale(_step, _normal, _cone.Matrix.Data);
            if (!TryProject(_cone, accuracy, Point))
            {
                break;
            }

            Vectors.Combine(1 / _step, Point, -1, _normal, _normal);
            double value = Evaluate(Point, _nextGradient);
            double seen = double.IsFinite(value) ? SeenCurvature() : 2 * Math.Max(curvature, penalty);
            if (double.IsFinite(value)
                && (_kernel is not null || seen <= curvature * (1 + 1e-9) || _control.Interruption is not null))
            {
                _curvature = double.IsNaN(_knownCurvature) ? Math.Max(1.1 * seen, 0.8 * _curvature) : _curvature;
                return value;
            }

            _curvature = Math.Min(1.5 * seen, 10 * Math.Max(curvature, penalty));
        }

        return double.NaN;
    }

    private double SeenCurvature()
    {
        if (_kernel is not null)
        {
            return 0;
        }

        Vectors.Combine(1, _x, -1, Point, _work);
        double moved = Vectors.Norm(_work);
        Vectors.Combine(1, _gradient, -1, _nextGradient, _work);
        return moved > 1e-13 * Vectors.Norm(_x) ? Vectors.Norm(_work) / moved : 0;
    }

    /// <summary>(2.4) of Sun and Zhang, whose optimality condition gives S.</summary>
    private double SolveSubproblem()
    {
        _normal.Span.Clear();
        Copies.AddPull(_normal);
        Vectors.Scale(1 / Copies.Weight, _normal, _work);
        _problem.Subproblem!.Call(_work, Copies.Weight, Point);
        double value = Evaluate(Point, _nextGradient);
        Vectors.Combine(Copies.Weight, Point, -1, _normal, _normal);
        Vectors.AddScaled(1, _nextGradient, _normal);
        return value;
    }

    private static bool TryProject(SpectralThreshold cone, double accuracy, Span<double> result)
    {
        if (!cone.TryApply(0, accuracy))
        {
            return false;
        }

        cone.Matrix.MirrorLower();
        cone.Matrix.Data.CopyTo(result);
        return true;
    }

    /// <summary>The gradient at X carries the error of the objective's copy, which would mislead the penalty.</summary>
    private double SplittingResidual()
    {
        _normal.Span.CopyTo(_work);
        Copies.AddMultipliers(_work, ofObjective: true);
        return Vectors.Norm(_work);
    }

    private void Measure(double value, double size)
    {
        Copies.AddMultipliers(_normal, ofObjective: false);
        (double distance, double slackness, double support, bool isEmpty) = Copies.Totals;
        IsInfeasible = isEmpty || (distance > 1e-7 * size && support > 1e6 * (size + distance) * Vectors.Norm(_normal));
        double ownDual = _objectiveHasCopy ? SplittingResidual() : double.NaN;
        Vectors.AddScaled(-1, _nextGradient, _normal);
        (double dual, double slope) = (Vectors.Norm(_normal), Vectors.Norm(_nextGradient));
        (_largestPoint, _largestGradient) =
            (Math.Max(_largestPoint, size + distance),
                Math.Max(_largestGradient, Math.Max(slope + dual, _curvature * size)));
        double gap = slackness + Math.Abs(Vectors.Dot(_normal, Point));
        (double pointUnit, double gradientUnit) =
            (Math.Min(1, 0.01 * _largestPoint) + 1e-300, Math.Min(1, 0.01 * _largestGradient) + 1e-300);
        double steering = (_objectiveHasCopy ? ownDual : dual) / ((0.01 * _largestGradient) + slope + 1e-300);
        Imbalance = ((Copies.Spread / (pointUnit + size)) + 1e-18) / (steering + 1e-18);
        distance = isEmpty ? Math.Max(distance, 1 + size) : distance;
        Residuals = new(value, distance / (1 + size), dual / (1 + slope), gap / (1 + Math.Abs(value)));
        Errors = new(value, distance / (pointUnit + size), dual / (gradientUnit + slope),
            gap / (Math.Min(1, 1e-4 * _largestPoint * _largestGradient) + 1e-300 + Math.Abs(value)));
    }

    /// <summary>(16) to (18), with the step under (27). False if X must stay at the prediction.</summary>
    private bool TryCorrect(double accuracy)
    {
        Vectors.Combine(1, _x, -1, Point, _work);
        Vectors.Combine(_step, _nextGradient, -_step, _gradient, _normal);
        Vectors.AddScaled(1 - (_step * Copies.Weight), _work, _normal);
        double shared = _step * Copies.PredictedChange;
        double length = Relaxation * (Vectors.Dot(_work, _normal) + shared) / (Vectors.Dot(_normal, _normal) + shared);
        length = length > 0 && double.IsFinite(length) ? length : 1;
        Vectors.Combine(1, _x, -length, _normal, _correctionCone!.Matrix.Data);
        bool isInside = TryProject(_correctionCone, accuracy, _x) && double.IsFinite(Evaluate(_x, _gradient));
        Copies.Correct(isInside ? length : 1);
        return isInside;
    }
}
