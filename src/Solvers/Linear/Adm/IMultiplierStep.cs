namespace NativeSdp;

/// <summary>The one thing in which the two alternating direction methods differ: the M in Δy = M⁻¹ r.</summary>
internal interface IMultiplierStep
{
    string Name { get; }

    void Reset();

    /// <summary>r = M⁻¹ r.</summary>
    void Solve(Span<double> r);

    /// <summary>Sees an iteration's Δy, and its dual residual as the difference g - u.</summary>
    void Observe(ReadOnlySpan<double> step, ReadOnlySpan<double> g, ReadOnlySpan<double> u);
}
