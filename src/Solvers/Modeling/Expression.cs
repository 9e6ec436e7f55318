namespace NativeSdp.Modeling;

/// <summary>
/// A matrix whose entries are linear in a <see cref="Model"/>'s variables. A vector is one column, and a scalar is
/// 1 × 1. Numbers and arrays convert to expressions. An expression never changes.
/// </summary>
public partial class Expression
{
    /// <summary>The most entries of one expression.</summary>
    internal const int MaxEntries = 100_000_000;

    // A product is multiplied out only when all of it is needed: its trace takes n² terms, and the whole n³.
    private readonly (Expression Left, Expression Right)? _factors;
    private Term[][]? _cells;

    internal Expression(Model? owner, int rows, int columns, Func<int, int, Term[]> cell)
    {
        (Owner, Rows, Columns) = (owner, rows, columns);
        CheckShape(rows, columns);
        _cells = Tabulate(cell);
        foreach (Term[] terms in _cells)
        {
            foreach (Term term in terms)
            {
                HasVariables |= term.Variable != 0;
                HasParameters |= term.Parameter != 0;
            }
        }
    }

    private Expression(Expression left, Expression right)
    {
        (Owner, Rows, Columns) = (OwnerOfProduct(left, right), left.Rows, right.Columns);
        CheckShape(Rows, Columns);
        _factors = (left.Expanded(), right.Expanded());
        (HasVariables, HasParameters) =
            (left.HasVariables || right.HasVariables, left.HasParameters || right.HasParameters);
    }

    /// <summary>The number of rows.</summary>
    public int Rows { get; }

    /// <summary>The number of columns.</summary>
    public int Columns { get; }

    /// <summary>The transpose.</summary>
    public Expression T => new(Owner, Columns, Rows, (row, column) => Cell(column, row));

    /// <summary>Null for a constant.</summary>
    internal Model? Owner { get; }

    internal bool HasVariables { get; }

    internal bool HasParameters { get; }

    internal int EntryCount => Rows * Columns;

    internal bool IsScalar => Rows == 1 && Columns == 1;

    internal string Shape => Guard.Text($"{Rows} x {Columns}");

    /// <summary>An entry, counted from 0.</summary>
    public Expression this[int row, int column]
    {
        get
        {
            Guard.Range((uint)row < (uint)Rows, row, nameof(row), "a row, counted from 0");
            Guard.Range((uint)column < (uint)Columns, column, nameof(column), "a column, counted from 0");
            return new(Owner, 1, 1, (_, _) => Cell(row, column));
        }
    }

    /// <summary>A submatrix.</summary>
    public Expression this[Range rows, Range columns]
    {
        get
        {
            (int top, int height) = rows.GetOffsetAndLength(Rows);
            (int left, int width) = columns.GetOffsetAndLength(Columns);
            return new(Owner, height, width, (row, column) => Cell(top + row, left + column));
        }
    }

    /// <summary>An entry of a vector.</summary>
    public Expression this[int index] => IsColumn() ? this[index, 0] : this[0, index];

    /// <summary>A part of a vector.</summary>
    public Expression this[Range range] => IsColumn() ? this[range, ..] : this[.., range];

    /// <summary>A scalar constant.</summary>
    public static implicit operator Expression(double value) => Constant(1, 1, (_, _) => value);

    /// <summary>A constant column. The numbers are copied.</summary>
    public static implicit operator Expression(double[] values)
    {
        ArgumentNullException.ThrowIfNull(values);
        return Constant(values.Length, 1, (row, _) => values[row]);
    }

    /// <summary>A constant matrix. The numbers are copied.</summary>
    public static implicit operator Expression(double[,] values)
    {
        ArgumentNullException.ThrowIfNull(values);
        return Constant(values.GetLength(0), values.GetLength(1), (row, column) => values[row, column]);
    }

    /// <summary>Whether both are the same object. The operator == makes a constraint instead.</summary>
    public override bool Equals(object? obj) => ReferenceEquals(this, obj);

    /// <inheritdoc/>
    public override int GetHashCode() => System.Runtime.CompilerServices.RuntimeHelpers.GetHashCode(this);

    /// <summary>The shape.</summary>
    public override string ToString() => $"{Shape} {(HasVariables || HasParameters ? "expression" : "constant")}";

    internal static void CheckShape(int rows, int columns)
    {
        Guard.Range(rows > 0, rows, nameof(rows), "positive");
        Guard.Range(columns > 0, columns, nameof(columns), "positive");
        Guard.Range((long)rows * columns <= MaxEntries, (long)rows * columns, "rows * columns", "at most 100,000,000");
    }

    internal Term[] Cell(int row, int column)
    {
        if (_cells is { } cells)
        {
            return cells[(row * Columns) + column];
        }

        ((Expression left, Expression right), TermCollector sum) = (_factors!.Value, new());
        for (int k = 0; k < left.Columns; k++)
        {
            sum.AddProduct(left.Cell(row, k), right.Cell(k, column));
        }

        return sum.Take();
    }

    /// <summary>An entry by its place, row after row.</summary>
    internal Term[] CellAt(int place) => Cell(place / Columns, place % Columns);

    /// <summary>This expression, with every entry worked out and kept.</summary>
    internal Expression Expanded()
    {
        _cells ??= Tabulate(Cell);
        return this;
    }

    private static Expression Constant(int rows, int columns, Func<int, int, double> value) =>
        new(null, rows, columns, (row, column) => value(row, column) switch
        {
            0 => [],
            double number when double.IsFinite(number) => [new(0, 0, number)],
            double number => throw new ArgumentException(
                Guard.Text($"Entry ({row}, {column}) of a constant is {number}, and must be finite.")),
        });

    private static Model? OwnerOf(Model? first, Model? second) =>
        first is null || second is null || first == second
            ? first ?? second
            : throw new ArgumentException("These expressions belong to different models.");

    private static Model? OwnerOf(Expression left, Expression right)
    {
        ArgumentNullException.ThrowIfNull(left);
        ArgumentNullException.ThrowIfNull(right);
        return OwnerOf(left.Owner, right.Owner);
    }

    private static Model? OwnerOfProduct(Expression left, Expression right) =>
        left.HasVariables && right.HasVariables
            ? throw new ArgumentException(
                "Both factors hold variables, so the product is not linear. A norm or a Schur complement may state it.")
        : left.HasParameters && right.HasParameters
            ? throw new ArgumentException("Both factors hold parameters. Make their product a parameter of its own.")
        : OwnerOf(left, right);

    private bool IsColumn() => Columns == 1
        || (Rows == 1 ? false : throw new InvalidOperationException($"A {Shape} matrix takes two indices."));

    private Term[][] Tabulate(Func<int, int, Term[]> cell)
    {
        var cells = new Term[EntryCount][];
        for (int place = 0; place < cells.Length; place++)
        {
            cells[place] = cell(place / Columns, place % Columns);
        }

        return cells;
    }
}
