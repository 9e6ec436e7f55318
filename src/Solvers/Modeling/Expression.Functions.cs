namespace NativeSdp.Modeling;

public partial class Expression
{
    /// <summary>The identity matrix.</summary>
    public static Expression Identity(int order) => Constant(order, order, (row, column) => row == column ? 1 : 0);

    /// <summary>The sum of the diagonal. Of a product, only the diagonal is worked out.</summary>
    public static Expression Trace(Expression matrix) => Sum(Diagonal(matrix));

    /// <summary>The diagonal of a square matrix, as a column.</summary>
    public static Expression Diagonal(Expression matrix) =>
        new(RequireSquare(matrix).Owner, matrix.Rows, 1, (row, _) => matrix.Cell(row, row));

    /// <summary>The square matrix with a vector on its diagonal.</summary>
    public static Expression DiagonalMatrix(Expression vector)
    {
        ArgumentNullException.ThrowIfNull(vector);
        Expression entries = vector.Columns == 1 ? vector : vector.Rows == 1 ? vector.T
            : throw new ArgumentException($"This is {vector.Shape}, and must be a vector.", nameof(vector));
        return new(vector.Owner, entries.Rows, entries.Rows, (i, j) => i == j ? entries.Cell(i, 0) : []);
    }

    /// <summary>The sum of all entries of all the parts. It is quicker than + in a long loop.</summary>
    public static Expression Sum(params IEnumerable<Expression> parts)
    {
        ArgumentNullException.ThrowIfNull(parts);
        (Model? owner, TermCollector sum) = (null, new());
        foreach (Expression part in parts)
        {
            ArgumentNullException.ThrowIfNull(part, nameof(parts));
            owner = OwnerOf(owner, part.Owner);
            for (int place = 0; place < part.EntryCount; place++)
            {
                sum.Add(part.CellAt(place));
            }
        }

        return new(owner, 1, 1, (_, _) => sum.Take());
    }

    /// <summary>The product entry by entry.</summary>
    public static Expression Hadamard(Expression left, Expression right)
    {
        OwnerOf(left, right);
        var sum = new TermCollector();
        return Zip(OwnerOfProduct(left, right), left, right, (first, second) => sum.AddProduct(first, second).Take());
    }

    /// <summary>The inner product of two vectors or matrices: the sum of the products of their entries.</summary>
    public static Expression Dot(Expression left, Expression right) => Sum(Hadamard(left, right));

    /// <summary>
    /// The 2-norm of a vector, or the Frobenius norm of a matrix. It may be minimised, or stand on the small side of an
    /// inequality, and becomes a second-order cone.
    /// </summary>
    public static Expression Norm(Expression value)
    {
        ArgumentNullException.ThrowIfNull(value);
        Constraint.RequireLinear(value.Expanded(), "inside a norm");
        return value.Owner is { } model
            ? new Expression(model, 1, 1, (_, _) => [new(model.AddNorm(value), 0, 1)])
            : value._cells!.SelectMany(terms => terms).Aggregate(0.0, (norm, term) => double.Hypot(norm, term.Value));
    }

    /// <summary>A matrix of blocks, given row after row. The number 0 fills a block of any shape.</summary>
    public static Expression Block(params Expression[][] rows)
    {
        ArgumentNullException.ThrowIfNull(rows);
        if (rows is [] or [[], ..]
            || rows.Any(row => row is null || row.Length != rows[0].Length || row.Contains(null)))
        {
            throw new ArgumentException("Every row needs the same number of blocks, and at least one.", nameof(rows));
        }

        static bool IsZero(Expression block) => block is { IsScalar: true, Owner: null } && block.Cell(0, 0) is [];
        int[] heights = [.. rows.Select(row => row.Max(block => block.Rows))];
        int[] widths = [.. rows[0].Select((_, j) => rows.Max(row => row[j].Columns))];
        Model? owner = null;
        foreach ((int i, Expression[] row) in rows.Index())
        {
            foreach ((int j, Expression block) in row.Index())
            {
                owner = IsZero(block) || (block.Rows, block.Columns) == (heights[i], widths[j])
                    ? OwnerOf(owner, block.Owner)
                    : throw new ArgumentException(
                        Guard.Text($"Block ({i}, {j}) is {block.Shape}, and must be {heights[i]} x {widths[j]}."),
                        nameof(rows));
            }
        }

        static (int Block, int Index)[] Places(int[] sizes) =>
            [.. sizes.SelectMany((size, block) => Enumerable.Range(0, size).Select(index => (block, index)))];
        ((int Block, int Index)[] down, (int Block, int Index)[] across) = (Places(heights), Places(widths));
        return new(owner, down.Length, across.Length, (i, j) =>
            rows[down[i].Block][across[j].Block] is var block && IsZero(block)
                ? []
                : block.Cell(down[i].Index, across[j].Index));
    }
}
