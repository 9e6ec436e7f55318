namespace NativeSdp.Modeling;

/// <summary>Data that a <see cref="ModelSolver"/> can change between solves, with no new set-up.</summary>
public sealed class Parameter : Expression
{
    internal Parameter(Model owner, int rows, int columns, int first, bool isSymmetric)
        : base(owner, rows, columns, (i, j) => [new(0, first + Place(i, j, columns, isSymmetric), 1)]) =>
        (First, IsSymmetric) = (first, isSymmetric);

    /// <summary>Where its numbers begin among the model's, row after row.</summary>
    internal int First { get; }

    internal bool IsSymmetric { get; }

    internal void Check(ReadOnlySpan<double> values, string name)
    {
        Guard.Length(values.Length, EntryCount, name);
        Guard.Finite(values, name);
        double largest = Vectors.MaxMagnitude(values);
        for (int place = 0; IsSymmetric && place < values.Length; place++)
        {
            (int row, int column) = Math.DivRem(place, Columns);
            if (Math.Abs(values[place] - values[(column * Columns) + row]) > Constraint.Rounding * largest)
            {
                throw new ArgumentException(
                    Guard.Text($"Entries ({row}, {column}) and ({column}, {row}) of a symmetric parameter differ."),
                    name);
            }
        }
    }

    private static int Place(int row, int column, int columns, bool isSymmetric) =>
        isSymmetric && column > row ? (column * columns) + row : (row * columns) + column;
}
