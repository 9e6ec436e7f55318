namespace NativeSdp;

/// <summary>The kinds of evidence that a polynomial is not a sum of squares.</summary>
public enum RefutationKind
{
    /// <summary>It is negative somewhere.</summary>
    NegativePoint = 1,

    /// <summary>It has a term that no squares within its Newton polytope, or the given basis, can make.</summary>
    Polytope = 2,

    /// <summary>A linear functional is negative on it, and on no square over the basis.</summary>
    Functional = 3,
}

/// <summary>Why a polynomial is not a sum of squares. It has been checked in rational arithmetic.</summary>
public sealed record SosRefutation
{
    internal SosRefutation(RefutationKind kind, string reason) => (Kind, Reason) = (kind, reason);

    /// <summary>The kind of evidence.</summary>
    public RefutationKind Kind { get; }

    /// <summary>The evidence in a sentence.</summary>
    public string Reason { get; internal init; }

    /// <summary>A negative point's coordinates, in the order of the polynomial's variables; otherwise empty.</summary>
    public IReadOnlyList<Rational> Point { get; internal init; } = [];

    /// <summary>A functional's value on each monomial, as that monomial's coefficient here; otherwise null.</summary>
    public Polynomial? Functional { get; internal init; }

    /// <summary>
    /// The monomials whose moment matrix under a functional is positive semidefinite; otherwise empty.
    /// </summary>
    public IReadOnlyList<Polynomial> Basis { get; internal init; } = [];
}
