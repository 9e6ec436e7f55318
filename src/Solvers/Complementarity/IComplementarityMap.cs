namespace NativeSdp;

/// <summary>A smooth map F between symmetric matrices of one order, each given as n × n numbers.</summary>
public interface IComplementarityMap
{
    /// <summary>
    /// Writes F(x), also for an x that is not semidefinite. A number that is not finite marks x as outside the domain.
    /// </summary>
    void Evaluate(ReadOnlySpan<double> x, Span<double> value);

    /// <summary>Writes the derivative of F at x along a direction.</summary>
    void JacobianProduct(ReadOnlySpan<double> x, ReadOnlySpan<double> direction, Span<double> product);
}
