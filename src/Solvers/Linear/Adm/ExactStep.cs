namespace NativeSdp;

/// <summary>M = A A', which minimises the augmented Lagrangian over y: step (6) of Jiao, Huang and Chen.</summary>
internal sealed class ExactStep(NormalEquations equations) : IMultiplierStep
{
    public string Name => "adm";

    public void Reset()
    {
    }

    public void Solve(Span<double> r) => equations.Solve(r);

    public void Observe(ReadOnlySpan<double> step, ReadOnlySpan<double> g, ReadOnlySpan<double> u)
    {
    }
}
