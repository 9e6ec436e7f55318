namespace NativeSdp;

/// <summary>
/// The most nodes with no edge between them, bounded by Lovász's theta: max ⟨J, X⟩ with trace 1 and zeros on the edges.
/// Weights are ignored.
/// </summary>
internal sealed class StableSet : Relaxation
{
    private readonly Edge[] _edges;

    public StableSet(WeightedGraph graph)
        : base(graph.Nodes, ObjectiveSense.Maximize)
    {
        _edges = Array.FindAll(graph.Edges, edge => edge.From != edge.To);
        MemoryBudget.Require((48L * Problem.Layout.Dimension) + ConeProduct.Bytes(Problem.Blocks), "This relaxation");
        var ones = new Entry[Problem.Layout.Dimension];
        for (int j = 0, k = 0; j < Order; j++)
        {
            for (int i = j; i < Order; i++)
            {
                ones[k++] = new(0, i, j, 1);
            }
        }

        Problem.SetObjective(ones);
        Problem.AddConstraint([.. Enumerable.Range(0, Order).Select(node => new Entry(0, node, 1))], Relation.Equal, 1);
        foreach (Edge edge in _edges)
        {
            FixEntry(edge.From, edge.To, 0);
        }
    }

    protected override double MostTrace => 1;

    /// <summary>1 for each node of the set.</summary>
    protected override Assignment Round(MatrixView factor)
    {
        // A stable set y of size t has X = y y' / t. So the sum s of the rows has length sqrt t, and the Gram vectors
        // of [Y y; y' 1] are sqrt t times the rows, and s / sqrt t.
        var lifted = new MatrixView(new double[(Order + 1) * factor.Columns], Order + 1, factor.Columns);
        double size = 0;
        for (int j = 0; j < factor.Columns; j++)
        {
            foreach (double value in factor.Column(j))
            {
                lifted[Order, j] += value;
            }

            size += lifted[Order, j] * lifted[Order, j];
        }

        for (int j = 0; j < factor.Columns; j++)
        {
            Vectors.Scale(size, factor.Column(j), lifted.Column(j)[..Order]);
        }

        // A node gains 1 and an edge costs a little more, which lets the search swap nodes.
        Edge[] q =
        [
            .. Enumerable.Range(0, Order).Select(node => new Edge(node, node, -1)),
            .. _edges.Select(edge => edge with { Weight = 0.55 }),
        ];
        int[] chosen = BinaryQuadratic.Search(new(Order, q), lifted);
        foreach (Edge edge in _edges)
        {
            chosen[edge.To] &= 1 - chosen[edge.From];
        }

        return new(chosen, chosen.Sum());
    }
}
