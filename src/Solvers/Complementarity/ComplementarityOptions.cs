namespace NativeSdp;

/// <summary>The smooth equations that stand for complementarity of X and Y.</summary>
public enum Smoothing
{
    /// <summary>X + Y = √((X - Y)² + ε² I).</summary>
    Minimum = 0,

    /// <summary>X + Y = √(X² + Y² + ε² I).</summary>
    FischerBurmeister = 1,
}

/// <summary>The settings for a matrix complementarity problem.</summary>
public sealed record ComplementarityOptions : SolverOptions
{
    /// <summary>The smoothing function.</summary>
    public Smoothing Smoothing { get; init; }

    internal override void Validate()
    {
        base.Validate();
        Guard.Defined(Smoothing, nameof(Smoothing));
    }
}
