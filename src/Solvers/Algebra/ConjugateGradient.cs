namespace NativeSdp;

/// <summary>A linear system known by its products. Each acts on the start of its arrays.</summary>
internal interface ILinearSystem
{
    void Multiply(AlignedArray vector, AlignedArray result);

    /// <summary>Applies a positive definite approximation of the inverse.</summary>
    void Precondition(AlignedArray vector, AlignedArray result);
}

/// <summary>
/// Preconditioned conjugate gradients on a symmetric system from zero, truncated as Newton's method needs.
/// </summary>
internal sealed class ConjugateGradient(long maxLength, SolveControl control)
{
    private readonly SharedVectors _vectors = new(control.Workers);
    private readonly AlignedArray _remainder = new(maxLength), _search = new(maxLength), _product = new(maxLength);

    /// <summary>Where the caller puts the right side. A solve leaves its remainder there.</summary>
    public AlignedArray RightSide => _remainder;

    /// <summary>The last search direction.</summary>
    public AlignedArray Search => _search;

    /// <summary>The products of the last solve.</summary>
    public int Steps { get; private set; }

    /// <summary>Whether the last solve ended on a direction of negative curvature.</summary>
    public bool MetNegativeCurvature { get; private set; }

    public static long Bytes(long maxLength) => 3 * sizeof(double) * maxLength;

    /// <summary>
    /// Cuts the preconditioned remainder by <paramref name="reduction"/>. However it ends, the solution has a positive
    /// inner product with a right side that is not zero.
    /// </summary>
    public void Solve(ILinearSystem system, Span<double> solution, double reduction, int maxSteps)
    {
        int length = solution.Length;
        Span<double> remainder = _remainder[..length], search = _search[..length], product = _product[..length];
        solution.Clear();
        system.Precondition(_remainder, _search);
        double size = _vectors.Dot(remainder, search), goal = reduction * reduction * size;
        for ((Steps, MetNegativeCurvature) = (0, false); Steps < maxSteps && size > goal;)
        {
            system.Multiply(_search, _product);
            double curvature = _vectors.Dot(search, product);
            Steps++;
            if (!(curvature > 0))
            {
                MetNegativeCurvature = true;
                _vectors.Add(Steps == 1 ? 1 : 0, search, solution);
                return;
            }

            _vectors.Add(size / curvature, search, solution);
            _vectors.Add(-size / curvature, product, remainder);
            if (control.Interruption is not null)
            {
                return;
            }

            system.Precondition(_remainder, _product);
            double next = _vectors.Dot(remainder, product);
            _vectors.Add(1, product, search, next / size);
            size = next;
        }
    }
}
