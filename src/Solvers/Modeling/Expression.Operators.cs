namespace NativeSdp.Modeling;

public partial class Expression
{
    /// <summary>The sum. A scalar is added to every entry.</summary>
    public static Expression operator +(Expression left, Expression right) => AddScaled(left, right, 1);

    /// <summary>The difference. A scalar stands for a matrix full of it.</summary>
    public static Expression operator -(Expression left, Expression right) => AddScaled(left, right, -1);

    /// <summary>The negative.</summary>
    public static Expression operator -(Expression value) => -1 * value;

    /// <summary>The matrix product, or the product with a scalar. Only one factor may hold variables.</summary>
    public static Expression operator *(Expression left, Expression right)
    {
        OwnerOf(left, right);
        return left.IsScalar || right.IsScalar ? Hadamard(left, right)
            : left.Columns == right.Rows ? new(left, right)
            : throw new ArgumentException($"A {left.Shape} matrix cannot be multiplied by a {right.Shape} one.");
    }

    /// <summary>Every entry over a number.</summary>
    public static Expression operator /(Expression left, double right)
    {
        Guard.Range(double.IsFinite(right) && double.IsFinite(1 / right), right, nameof(right), "finite and not 0");
        return left * (1 / right);
    }

    /// <summary>Equality of every entry. A scalar stands for a matrix full of it.</summary>
    public static Constraint operator ==(Expression left, Expression right) => new(ConstraintKind.Zero, left - right);

    /// <summary>Not a convex constraint. C# requires this operator beside ==.</summary>
    [Obsolete("!= is not a convex constraint. To test for null, write 'is not null'.", error: true)]
    public static Constraint operator !=(Expression left, Expression right) =>
        throw new NotSupportedException("!= is not a convex constraint.");

    /// <summary>An inequality on every entry. A scalar stands for a matrix full of it.</summary>
    public static Constraint operator >=(Expression left, Expression right) =>
        new(ConstraintKind.Nonnegative, left - right);

    /// <inheritdoc cref="op_GreaterThanOrEqual"/>
    public static Constraint operator <=(Expression left, Expression right) => right >= left;

    /// <summary>Left - right is positive semidefinite. A scalar stands for that multiple of the identity.</summary>
    public static Constraint operator >>(Expression left, Expression right)
    {
        OwnerOf(left, right);
        int order = Math.Max(left.Rows, right.Rows);
        Expression Square(Expression side) => side.IsScalar ? side * Identity(order) : RequireSquare(side);
        return new(ConstraintKind.Semidefinite, Square(left) - Square(right));
    }

    /// <summary>Right - left is positive semidefinite. A scalar stands for that multiple of the identity.</summary>
    public static Constraint operator <<(Expression left, Expression right) => right >> left;

    private static Expression AddScaled(Expression left, Expression right, double scale)
    {
        var sum = new TermCollector();
        return Zip(OwnerOf(left, right), left, right, (first, second) =>
            second.Length == 0 ? first : sum.Add(first).Add(second, scale).Take());
    }

    private static Expression Zip(Model? owner, Expression left, Expression right, Func<Term[], Term[], Term[]> combine)
    {
        static Term[] At(Expression side, int row, int column) =>
            side.IsScalar ? side.Expanded().Cell(0, 0) : side.Cell(row, column);
        Expression larger = left.IsScalar ? right : left;
        return right.IsScalar || (right.Rows, right.Columns) == (larger.Rows, larger.Columns)
            ? new(owner, larger.Rows, larger.Columns, (i, j) => combine(At(left, i, j), At(right, i, j)))
            : throw new ArgumentException($"The shapes {left.Shape} and {right.Shape} differ.");
    }

    private static Expression RequireSquare(Expression matrix)
    {
        ArgumentNullException.ThrowIfNull(matrix);
        return matrix.Rows == matrix.Columns
            ? matrix
            : throw new ArgumentException($"The matrix is {matrix.Shape}, and must be square.");
    }
}
