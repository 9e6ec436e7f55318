namespace NativeSdp.Formats;

/// <summary>
/// Where a coefficient stands; -1 for what does not apply. With no row it is in the objective, and with no variable it
/// is a constant. I and J are its place in the one matrix that is involved.
/// </summary>
internal readonly record struct CbfPlace(int Row, int MatrixRow, int Variable, int Matrix, int I, int J);

/// <summary>
/// A CBF file's problem, and its translation: each affine expression in a cone gets a slack in that cone.
/// </summary>
internal sealed class CbfModel
{
    private readonly List<Cone> _blocks = [];
    private Entry[][] _variables = [];

    public ObjectiveSense Sense { get; set; }

    public int VariableCount { get; set; }

    public int RowCount { get; set; }

    public double Constant { get; set; }

    public List<(string Kind, int Size)> VariableCones { get; } = [];

    public List<(string Kind, int Size)> RowCones { get; } = [];

    public List<int> MatrixVariables { get; } = [];

    public List<int> MatrixRows { get; } = [];

    public List<(CbfPlace Place, double Value)> Coefficients { get; } = [];

    /// <summary>The matrix variables are its first blocks. Call it once.</summary>
    public LinearProblem ToProblem(LineReader lines)
    {
        _blocks.AddRange(MatrixVariables.Concat(MatrixRows).Select(Cone.Psd));
        _variables = [.. VariableCones.SelectMany(AddCone)];
        (string Kind, Entry[] Slack)[] rows =
            [.. RowCones.SelectMany(cone =>
                AddCone(cone.Kind is "Q" or "QR" ? cone : ("L=", cone.Size)).Select(slack => (cone.Kind, slack)))];

        // A variable that is fixed at 1 carries the objective's constant.
        Entry[] one = Constant != 0 || _blocks.Count == 0 ? AddCone(("L+", 1))[0] : [];
        LinearProblem problem = BlockLayout.Problem([.. _blocks]) is { } fault
            ? throw lines.ErrorAt(0, $"{fault}")
            : new([.. _blocks]) { Sense = Sense };
        ILookup<(int, int, int, int), (CbfPlace Place, double Value)> terms = Coefficients.ToLookup(
            term => term.Place.MatrixRow < 0
                ? (term.Place.Row, -1, 0, 0)
                : (-1, term.Place.MatrixRow, term.Place.I, term.Place.J));
        problem.SetObjective([.. terms[(-1, -1, 0, 0)].SelectMany(Entries), .. Scaled(Constant, one)]);
        for (int row = 0; row < rows.Length; row++)
        {
            if (rows[row].Kind != "F")
            {
                Add(problem, terms[(row, -1, 0, 0)], rows[row].Slack,
                    rows[row].Kind switch { "L+" => Relation.AtLeast, "L-" => Relation.AtMost, _ => Relation.Equal });
            }
        }

        foreach ((int k, int i, int j) in LowerTriangles(MatrixRows))
        {
            Add(problem, terms[(-1, k, i, j)], [new(MatrixVariables.Count + k, i, j, i == j ? 1 : 0.5)],
                Relation.Equal);
        }

        if (one.Length > 0)
        {
            problem.AddConstraint(one, Relation.Equal, 1);
        }

        return problem;
    }

    /// <summary>
    /// Lines "x j value" for the scalars, and "X j row column value" for the matrices' lower triangles.
    /// </summary>
    public void WriteSolution(LinearSolution solution, TextOutput output)
    {
        BlockMatrix x = solution.X;
        for (int j = 0; j < _variables.Length; j++)
        {
            output.Write("x ").Write(j, ' ')
                .Write(_variables[j].Sum(part => part.Value * x[part.Block, part.Row]), '\n');
        }

        foreach ((int k, int i, int j) in LowerTriangles(MatrixVariables))
        {
            output.Write("X ").Write(k, ' ').Write(i, ' ').Write(j, ' ').Write(x[k, i, j], '\n');
        }
    }

    private static IEnumerable<(int Matrix, int Row, int Column)> LowerTriangles(List<int> orders) =>
        from k in Enumerable.Range(0, orders.Count)
        from i in Enumerable.Range(0, orders[k])
        from j in Enumerable.Range(0, i + 1)
        select (k, i, j);

    private static IEnumerable<Entry> Scaled(double factor, Entry[] entries) =>
        entries.Select(entry => entry with { Value = factor * entry.Value });

    private void Add(LinearProblem problem, IEnumerable<(CbfPlace Place, double Value)> terms, Entry[] slack,
        Relation relation) => problem.AddConstraint(
        [.. terms.SelectMany(Entries), .. Scaled(-1, slack)], relation,
        -terms.Sum(term => term.Place is { Variable: < 0, Matrix: < 0 } ? term.Value : 0));

    private IEnumerable<Entry> Entries((CbfPlace Place, double Value) term) =>
        term.Place.Variable >= 0 ? Scaled(term.Value, _variables[term.Place.Variable])
        : term.Place.Matrix >= 0 ? [new(term.Place.Matrix, term.Place.I, term.Place.J, term.Value)]
        : [];

    /// <summary>
    /// Each scalar of a cone, in terms of a new block. 2pq ≥ |x|² is a second-order cone turned by 45°.
    /// </summary>
    private Entry[][] AddCone((string Kind, int Size) cone)
    {
        int block = _blocks.Count;
        if (cone.Kind != "L=")
        {
            _blocks.Add(cone.Kind switch
            {
                "F" => Cone.Free(cone.Size),
                "L+" or "L-" => Cone.Nonnegative(cone.Size),
                _ => Cone.SecondOrder(cone.Size)
            });
        }

        return [.. Enumerable.Range(0, cone.Size).Select<int, Entry[]>(k => cone.Kind switch
        {
            "L=" => [],
            "QR" when k < 2 => [new(block, 0, Math.Sqrt(0.5)), new(block, 1, (k == 0 ? 1 : -1) * Math.Sqrt(0.5))],
            _ => [new(block, k, cone.Kind == "L-" ? -1 : 1)],
        })];
    }
}
