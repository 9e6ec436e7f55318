namespace NativeSdp;

/// <summary>The sets that a block of variables can lie in.</summary>
public enum ConeKind
{
    /// <summary>Any vector.</summary>
    Free = 0,

    /// <summary>Vectors with no negative entry.</summary>
    Nonnegative = 1,

    /// <summary>Vectors whose first entry is at least the 2-norm of the others.</summary>
    SecondOrder = 2,

    /// <summary>Symmetric positive semidefinite matrices.</summary>
    Psd = 3,
}

/// <summary>One block of a block-diagonal variable.</summary>
public readonly record struct Cone
{
    private Cone(ConeKind kind, int size)
    {
        Guard.Range(size > 0, size, nameof(size), "positive");
        (Kind, Size) = (kind, size);
    }

    /// <summary>The set that the block lies in.</summary>
    public ConeKind Kind { get; }

    /// <summary>The length of a vector, or the order of a matrix.</summary>
    public int Size { get; }

    /// <summary>The number of independent entries.</summary>
    internal long Dimension => Kind == ConeKind.Psd ? Size * (Size + 1L) / 2 : Size;

    /// <inheritdoc cref="ConeKind.Free"/>
    public static Cone Free(int size) => new(ConeKind.Free, size);

    /// <inheritdoc cref="ConeKind.Nonnegative"/>
    public static Cone Nonnegative(int size) => new(ConeKind.Nonnegative, size);

    /// <inheritdoc cref="ConeKind.SecondOrder"/>
    public static Cone SecondOrder(int size) => new(ConeKind.SecondOrder, size);

    /// <inheritdoc cref="ConeKind.Psd"/>
    public static Cone Psd(int size) => new(ConeKind.Psd, size);
}
