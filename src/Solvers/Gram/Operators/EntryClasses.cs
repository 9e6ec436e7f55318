namespace NativeSdp;

/// <summary>
/// A partition of the entries of a symmetric matrix. For a monomial basis, the entries whose two monomials have the
/// same product form a class, and their sum is that product's coefficient.
/// </summary>
internal sealed class EntryClasses
{
    private readonly int[] _classOf;

    /// <summary>The table is symmetric, and uses each number below the count.</summary>
    public EntryClasses(int order, int count, int[] table)
    {
        (Order, _classOf, Sizes) = (order, table, new int[count]);
        foreach (int number in table)
        {
            Sizes[number]++;
        }
    }

    public int Order { get; }

    public int Count => Sizes.Length;

    /// <summary>The entries in each class, counting both triangles.</summary>
    public int[] Sizes { get; }

    public ReadOnlySpan<int> Row(int row) => _classOf.AsSpan(row * Order, Order);
}
