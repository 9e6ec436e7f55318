namespace NativeSdp;

/// <summary>
/// The smooth functions f, h and g of a <see cref="NonlinearProblem"/>. g holds its blocks one after another: a vector
/// as n numbers, and a symmetric matrix as n × n. Outputs arrive filled with zeros.
/// </summary>
public interface INonlinearFunctions
{
    /// <summary>
    /// Returns f(x), and writes h(x) and g(x). A number that is not finite marks x as outside the domain.
    /// </summary>
    double Evaluate(ReadOnlySpan<double> x, Span<double> h, Span<double> g);

    /// <summary>Writes the gradient of fWeight f(x) + ⟨hWeights, h(x)⟩ + ⟨gWeights, g(x)⟩.</summary>
    void Gradient(ReadOnlySpan<double> x, double fWeight, ReadOnlySpan<double> hWeights, ReadOnlySpan<double> gWeights,
        Span<double> gradient);
}

/// <summary>Functions with the two products that Newton's method needs.</summary>
public interface ISecondOrderFunctions : INonlinearFunctions
{
    /// <summary>Writes the derivatives of h and g along a direction.</summary>
    void JacobianProduct(ReadOnlySpan<double> x, ReadOnlySpan<double> direction, Span<double> h, Span<double> g);

    /// <summary>Writes the Hessian of f(x) + ⟨hWeights, h(x)⟩ + ⟨gWeights, g(x)⟩ times a direction.</summary>
    void HessianProduct(ReadOnlySpan<double> x, ReadOnlySpan<double> hWeights, ReadOnlySpan<double> gWeights,
        ReadOnlySpan<double> direction, Span<double> product);
}
