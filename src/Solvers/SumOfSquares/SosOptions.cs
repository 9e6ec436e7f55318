namespace NativeSdp;

/// <summary>The settings for writing a polynomial as a sum of squares.</summary>
public sealed record SosOptions : SolverOptions
{
    /// <summary>
    /// How the Gram matrix of low rank is found. Gauss-Newton steps refine a fixed point method's result.
    /// </summary>
    public GramMethod Method { get; init; }

    /// <summary>The monomials that the squares may use; null for those of the Newton polytope.</summary>
    public IReadOnlyList<Polynomial>? Basis { get; init; }

    /// <summary>Find the largest constant that can be taken from the polynomial.</summary>
    public bool FindsLowerBound { get; init; }

    /// <summary>Decompose this times the polynomial. It must be a sum of squares itself.</summary>
    public Polynomial? Multiplier { get; init; }

    /// <summary>Where needed, try powers of the sum of the variables' squares as the multiplier.</summary>
    public bool FindsMultiplier { get; init; }

    internal override void Validate()
    {
        base.Validate();
        Guard.Defined(Method, nameof(Method));
        if (FindsMultiplier && (Multiplier is not null || Basis is not null))
        {
            throw new ArgumentException("A multiplier cannot be sought when a multiplier or a basis is given.");
        }
    }
}
