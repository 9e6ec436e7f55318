namespace NativeSdp.Modeling;

/// <summary>
/// The values of a <see cref="Model"/>'s expressions and the dual values of its constraints. An infeasible model has
/// NaN for values and a certificate for dual values; an unbounded one has NaN for both.
/// </summary>
public sealed class ModelSolution
{
    private readonly double[] _variables, _parameters;

    /// <summary>Room for a solver to solve into.</summary>
    public ModelSolution(ModelSolver solver)
    {
        ArgumentNullException.ThrowIfNull(solver);
        (Formulation, Linear) = (solver.Formulation, new(solver.Formulation.Problem));
        (_variables, _parameters) = (new double[Form.OwnVariables], new double[Form.Parameters.Length]);
    }

    /// <summary>The last solve into this, with the status and the objective in the model's own terms.</summary>
    public SolveReport Report { get; private set; }

    internal Formulation Formulation { get; }

    internal LinearSolution Linear { get; }

    /// <summary>A certificate is no place to start from.</summary>
    internal bool HasPoint => Report.Status
        is not (0 or SolveStatus.PrimalInfeasible or SolveStatus.DualInfeasible or SolveStatus.NumericalFailure);

    private ConicForm Form => Formulation.Form;

    /// <summary>The value of a scalar expression.</summary>
    public double Value(Expression expression)
    {
        Span<double> value = [0];
        CopyTo(RequireScalar(expression), value);
        return value[0];
    }

    /// <summary>The entries of an expression, row after row.</summary>
    public double[] Vector(Expression expression)
    {
        ArgumentNullException.ThrowIfNull(expression);
        double[] values = new double[expression.EntryCount];
        CopyTo(expression, values);
        return values;
    }

    /// <summary>The value of an expression.</summary>
    public double[,] Matrix(Expression expression) => Reshape(Vector(expression), expression);

    /// <summary>Writes the entries of an expression, row after row. Only a product's first use allocates.</summary>
    public void CopyTo(Expression expression, Span<double> destination)
    {
        Form.Model.CheckOwns(expression, nameof(expression));
        RequireSolved();
        Guard.Length(destination.Length, expression.EntryCount, nameof(destination));
        for (int place = 0; place < destination.Length; place++)
        {
            destination[place] = Evaluate(expression.Expanded().CellAt(place));
        }
    }

    /// <summary>
    /// The dual value of a scalar constraint. For an equality it is the objective's rate of change with the right side.
    /// For an inequality it is the rate at which loosening it improves the objective, and so is not negative.
    /// </summary>
    public double Dual(Constraint constraint)
    {
        ArgumentNullException.ThrowIfNull(constraint);
        RequireScalar(constraint.Body);
        Span<double> value = [0];
        CopyDualTo(constraint, value);
        return value[0];
    }

    /// <summary>The dual values of a constraint's entries, row after row.</summary>
    public double[] DualVector(Constraint constraint)
    {
        ArgumentNullException.ThrowIfNull(constraint);
        double[] values = new double[constraint.Body.EntryCount];
        CopyDualTo(constraint, values);
        return values;
    }

    /// <summary>The dual values in the constraint's shape. Those of a matrix inequality are semidefinite.</summary>
    public double[,] DualMatrix(Constraint constraint) => Reshape(DualVector(constraint), constraint.Body);

    /// <summary>Writes the dual values of a constraint's entries, row after row.</summary>
    public void CopyDualTo(Constraint constraint, Span<double> destination)
    {
        ArgumentNullException.ThrowIfNull(constraint);
        RequireSolved();
        if (!Form.GroupOf.TryGetValue(constraint, out SlotGroup? group))
        {
            throw new ArgumentException("The constraint was not in the model that was solved.", nameof(constraint));
        }

        int columns = constraint.Body.Columns;
        Guard.Length(destination.Length, group.Rows * columns, nameof(destination));
        double sign = Report.Status == SolveStatus.DualInfeasible ? double.NaN
            : group.Kind == ConstraintKind.Zero ? Form.Sign : 1;
        destination.Fill(sign * 0);
        foreach ((int index, int row, int column, _) in group.Slots)
        {
            // Two equal entries were one slot, and share its multiplier.
            bool isShared = group is { IsSymmetric: true, IsBlock: false } && row != column;
            double value = sign * Formulation.Duals[index].From(Linear) / (isShared ? 2 : 1);
            destination[(row * columns) + column] = value;
            if (group.IsSymmetric)
            {
                destination[(column * columns) + row] = value;
            }
        }
    }

    internal void Take(SolveReport report, ReadOnlySpan<double> parameters)
    {
        parameters.CopyTo(_parameters);
        bool isCertificate = report.Status is SolveStatus.PrimalInfeasible or SolveStatus.DualInfeasible;
        _variables[0] = 1;
        for (int variable = 1; variable < _variables.Length; variable++)
        {
            _variables[variable] = isCertificate
                ? double.NaN
                : Formulation.Variables[variable].From(Linear) + Formulation.Shift(variable, parameters);
        }

        Report = report with { Objective = isCertificate ? double.NaN : Evaluate(Form.Objective), Rank = null };
    }

    private static Expression RequireScalar(Expression expression)
    {
        ArgumentNullException.ThrowIfNull(expression);
        return expression.IsScalar ? expression : throw new ArgumentException(
            $"This is {expression.Shape}, not a scalar. Ask for a vector or a matrix.", nameof(expression));
    }

    private static double[,] Reshape(double[] values, Expression shape)
    {
        double[,] matrix = new double[shape.Rows, shape.Columns];
        values.CopyTo(matrix.Flatten());
        return matrix;
    }

    private void RequireSolved()
    {
        if (Report.Status == 0)
        {
            throw new InvalidOperationException("Nothing has been solved into this solution yet.");
        }
    }

    private double Evaluate(Term[] terms)
    {
        double sum = 0;
        foreach ((int variable, int parameter, double value) in terms)
        {
            sum += variable < _variables.Length && parameter < _parameters.Length
                ? value * _parameters[parameter] * (variable < 0 ? Norm(variable) : _variables[variable])
                : throw new ArgumentException("The expression has a variable or parameter newer than the solver.");
        }

        return sum;
    }

    // The variable that bounds a norm may lie above it, so the norm is worked out afresh.
    private double Norm(int variable)
    {
        (Expression argument, double norm) = (Form.Model.ArgumentOfNorm(variable), 0);
        for (int place = 0; place < argument.EntryCount; place++)
        {
            norm = double.Hypot(norm, Evaluate(argument.CellAt(place)));
        }

        return norm;
    }
}
