namespace NativeSdp;

/// <summary>
/// Calls the caller's functions and names the one that fails. It joins h and the packed g into one vector of
/// constraints, and takes their weights in the same form.
/// </summary>
internal sealed class GuardedFunctions(NonlinearProblem problem)
{
    private readonly AlignedArray _squares = new(SquareBlocks.Length(problem.Blocks));

    /// <summary>The length of a vector of constraints.</summary>
    public int Length { get; } = problem.Equalities + (problem.Layout?.Dimension ?? 0);

    public bool HasSecondOrder => problem.Functions is ISecondOrderFunctions;

    private ISecondOrderFunctions SecondOrder => (ISecondOrderFunctions)problem.Functions;

    /// <summary>f, or +∞ outside the domain.</summary>
    public double Evaluate(ReadOnlySpan<double> x, Span<double> constraints)
    {
        double value;
        constraints.Clear();
        _squares.Span.Clear();
        try
        {
            value = problem.Functions.Evaluate(x, constraints[..problem.Equalities], _squares);
        }
        catch (Exception cause)
        {
            throw new CallbackException(nameof(Evaluate), cause);
        }

        if (SquareBlocks.Asymmetry(problem.Blocks, _squares) is { } fault)
        {
            throw new InvalidOperationException($"In the g that {nameof(Evaluate)} gave, {fault}.");
        }

        SquareBlocks.Pack(problem.Blocks, _squares, constraints[problem.Equalities..]);
        return double.IsFinite(value) && Vectors.AreFinite(constraints) ? value : double.PositiveInfinity;
    }

    public void Gradient(ReadOnlySpan<double> x, double fWeight, ReadOnlySpan<double> weights, Span<double> gradient)
    {
        SquareBlocks.Unpack(problem.Blocks, 1, weights[problem.Equalities..], _squares);
        gradient.Clear();
        try
        {
            problem.Functions.Gradient(x, fWeight, weights[..problem.Equalities], _squares, gradient);
        }
        catch (Exception cause)
        {
            throw new CallbackException(nameof(Gradient), cause);
        }

        CallbackException.ThrowUnlessFinite(gradient, nameof(Gradient));
    }

    public void JacobianProduct(ReadOnlySpan<double> x, ReadOnlySpan<double> direction, Span<double> constraints)
    {
        constraints.Clear();
        _squares.Span.Clear();
        try
        {
            SecondOrder.JacobianProduct(x, direction, constraints[..problem.Equalities], _squares);
        }
        catch (Exception cause)
        {
            throw new CallbackException(nameof(JacobianProduct), cause);
        }

        SquareBlocks.Pack(problem.Blocks, _squares, constraints[problem.Equalities..]);
        CallbackException.ThrowUnlessFinite(constraints, nameof(JacobianProduct));
    }

    public void HessianProduct(ReadOnlySpan<double> x, ReadOnlySpan<double> weights, ReadOnlySpan<double> direction,
        Span<double> product)
    {
        SquareBlocks.Unpack(problem.Blocks, 1, weights[problem.Equalities..], _squares);
        product.Clear();
        try
        {
            SecondOrder.HessianProduct(x, weights[..problem.Equalities], _squares, direction, product);
        }
        catch (Exception cause)
        {
            throw new CallbackException(nameof(HessianProduct), cause);
        }

        CallbackException.ThrowUnlessFinite(product, nameof(HessianProduct));
    }
}
