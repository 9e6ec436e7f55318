namespace NativeSdp;

/// <summary>Equations G(ε, z) = 0 that are smooth for ε > 0.</summary>
internal interface ISmoothedEquations
{
    /// <summary>|G|², or +∞ where G cannot be computed.</summary>
    double Evaluate(double epsilon, ReadOnlySpan<double> point);

    /// <summary>
    /// The step that zeroes G's linearisation at the last point, given ε's step. False if there is none.
    /// </summary>
    bool TrySolve(double epsilonStep, Span<double> step);
}

/// <summary>
/// Algorithm 4.1 of Sun, "On Methods for Solving Nonlinear Semidefinite Optimization Problems": Newton's method on
/// (ε, G) = 0, which aims ε at a multiple of the merit φ = ε² + |G|².
/// </summary>
internal sealed class SquaredSmoothing(int length, SolveControl control)
{
    private const double FirstEpsilon = 1, Eta = 0.2, Sigma = 1e-4, Delta = 0.6, LeastStep = 1e-9;
    private readonly AlignedArray _start = new(length), _step = new(length);

    public AlignedArray Point { get; } = new(length);

    public double Epsilon { get; private set; }

    public double Merit { get; private set; }

    /// <summary>Step 0. False if G cannot be computed at the point.</summary>
    public bool TryStart(ISmoothedEquations equations) => double.IsFinite(Evaluate(equations, FirstEpsilon));

    /// <summary>Steps 2 and 3. False if the point stays. The last evaluation is at the point either way.</summary>
    public bool TryStep(ISmoothedEquations equations)
    {
        (double epsilon, double merit) = (Epsilon, Merit);
        double aim = Math.Max(Eta * Math.Min(1, merit) * FirstEpsilon, 1e-100);
        if (!equations.TrySolve(aim - epsilon, _step) || !Vectors.AreFinite(_step))
        {
            return false;
        }

        Point.Span.CopyTo(_start);
        for (double share = 1; share > LeastStep && control.Interruption is null; share *= Delta)
        {
            Vectors.Combine(1, _start, share, _step, Point);
            double required = (1 - (2 * Sigma * (1 - (Eta * FirstEpsilon)) * share)) * merit;
            if (Evaluate(equations, double.Lerp(epsilon, aim, share)) <= required)
            {
                return true;
            }
        }

        _start.Span.CopyTo(Point);
        Evaluate(equations, epsilon);
        return false;
    }

    private double Evaluate(ISmoothedEquations equations, double epsilon) =>
        Merit = ((Epsilon = epsilon) * epsilon) + equations.Evaluate(epsilon, Point);
}
