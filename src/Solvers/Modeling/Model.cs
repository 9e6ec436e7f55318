namespace NativeSdp.Modeling;

/// <summary>
/// A problem written with variables and operators, which is turned into a <see cref="LinearProblem"/>. One thread
/// builds it; any number of solvers may then use it at once.
/// </summary>
public sealed class Model
{
    private readonly List<Constraint> _constraints = [];
    private readonly List<Expression> _norms = [];
    private readonly List<double> _parameters = [1];

    /// <summary>One more than the variables' entries, since variable 0 is the number 1.</summary>
    internal int VariableCount { get; private set; } = 1;

    internal IReadOnlyList<Constraint> Constraints => _constraints;

    internal IReadOnlyList<double> ParameterValues => _parameters;

    internal Term[] Objective { get; private set; } = [];

    /// <summary>1 to minimise, -1 to maximise.</summary>
    internal double Sign { get; private set; } = 1;

    /// <summary>A new scalar variable.</summary>
    public Expression Scalar() => Matrix(1, 1);

    /// <summary>A new column of variables.</summary>
    public Expression Vector(int length) => Matrix(length, 1);

    /// <summary>A new matrix of variables.</summary>
    public Expression Matrix(int rows, int columns)
    {
        Expression.CheckShape(rows, columns);
        int first = TakeVariables(rows * columns);
        return new(this, rows, columns, (row, column) => [new(first + (row * columns) + column, 0, 1)]);
    }

    /// <summary>A new symmetric matrix of variables. Add <c>x &gt;&gt; 0</c> to make it semidefinite.</summary>
    public Expression Symmetric(int order)
    {
        Expression.CheckShape(order, order);
        int first = TakeVariables(order * (order + 1) / 2);
        Term[][] lower = [.. Enumerable.Range(first, VariableCount - first).Select(Term[] (k) => [new(k, 0, 1)])];
        return new(this, order, order, (i, j) => lower[(Math.Max(i, j) * (Math.Max(i, j) + 1) / 2) + Math.Min(i, j)]);
    }

    /// <summary>A new parameter with the shape and first value of a number or an array.</summary>
    public Parameter Parameter(Expression value) => AddParameter(value, isSymmetric: false);

    /// <summary>A new parameter that stays symmetric, and so can be part of a matrix inequality.</summary>
    public Parameter SymmetricParameter(Expression value) => AddParameter(value, isSymmetric: true);

    /// <summary>Makes a constraint hold, and returns it for asking its dual value later.</summary>
    public Constraint Add(Constraint constraint)
    {
        ArgumentNullException.ThrowIfNull(constraint);
        CheckOwns(constraint.Body, nameof(constraint));
        _constraints.Add(constraint);
        return constraint;
    }

    /// <summary>Replaces the objective. Without one, any feasible point is optimal.</summary>
    public void Minimize(Expression objective) => SetObjective(objective, 1);

    /// <inheritdoc cref="Minimize"/>
    public void Maximize(Expression objective) => SetObjective(objective, -1);

    /// <summary>Sets up and solves once. For many solves, see <see cref="ModelSolver"/>.</summary>
    public ModelSolution Solve(LinearSdpOptions? options = null, CancellationToken cancellationToken = default)
    {
        using var solver = new ModelSolver(this, options);
        var solution = new ModelSolution(solver);
        solver.Solve(solution, cancellationToken);
        return solution;
    }

    /// <summary>Returns the negative variable that stands for the norm.</summary>
    internal int AddNorm(Expression argument)
    {
        _norms.Add(argument);
        return -_norms.Count;
    }

    internal Expression ArgumentOfNorm(int variable) => _norms[~variable];

    internal void CheckOwns(Expression expression, string name)
    {
        ArgumentNullException.ThrowIfNull(expression, name);
        if ((expression.Owner ?? this) != this)
        {
            throw new ArgumentException($"The {name} belongs to another model.", name);
        }
    }

    private int TakeVariables(int count)
    {
        Guard.Range(
            count <= BlockLayout.MaxDimension - VariableCount, (long)VariableCount + count - 1, "variables",
            "under 1,000,000,000 in one model");
        VariableCount += count;
        return VariableCount - count;
    }

    private Parameter AddParameter(Expression value, bool isSymmetric)
    {
        ArgumentNullException.ThrowIfNull(value);
        if (value.HasVariables || value.HasParameters || (isSymmetric && value.Rows != value.Columns))
        {
            throw new ArgumentException(
                $"The value is a {value}, and must be a {(isSymmetric ? "square " : "")}constant.", nameof(value));
        }

        var parameter = new Parameter(this, value.Rows, value.Columns, _parameters.Count, isSymmetric);
        double[] values = [.. Enumerable.Range(0, value.EntryCount)
            .Select(place => value.CellAt(place).Sum(term => term.Value))];
        parameter.Check(values, nameof(value));
        _parameters.AddRange(values);
        return parameter;
    }

    private void SetObjective(Expression objective, double sign)
    {
        CheckOwns(objective, nameof(objective));
        Term[] terms = objective.IsScalar ? objective.Cell(0, 0) : throw new ArgumentException(
            $"The objective is {objective.Shape}, and must be a scalar.", nameof(objective));

        // A weight with a parameter in it is checked at each solve.
        if (terms.Where(term => term.IsNorm).GroupBy(term => term.Variable)
            .Any(weight => weight.All(term => term.Parameter == 0 && sign * term.Value < 0)))
        {
            throw new ArgumentException("The objective rewards a large norm, which is not convex.", nameof(objective));
        }

        (Objective, Sign) = (terms, sign);
    }
}
