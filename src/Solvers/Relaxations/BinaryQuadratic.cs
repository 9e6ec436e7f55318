namespace NativeSdp;

/// <summary>
/// min y'Qy over y in {0, 1}^n, relaxed to X = [Y y; y' 1] with diag Y = y: (45) of Jiao, Huang and Chen.
/// </summary>
internal sealed class BinaryQuadratic : Relaxation
{
    private readonly WeightedGraph _q;

    /// <summary>
    /// The relaxation is doubly nonnegative unless that is declined, which gives a weaker bound sooner.
    /// </summary>
    public BinaryQuadratic(WeightedGraph q, bool nonnegative = true)
        : base(q.Nodes + 1, ObjectiveSense.Minimize)
    {
        _q = q;
        int last = q.Nodes;
        Problem.SetObjective(Array.ConvertAll(q.Edges, edge => new Entry(0, edge.From, edge.To, edge.Weight)));
        for (int i = 0; i < last; i++)
        {
            Problem.AddConstraint([new(0, i, 1), new(0, last, i, -0.5)], Relation.Equal, 0);
        }

        FixEntry(last, last, 1);
        if (nonnegative)
        {
            Problem.SetBounds(0, lower: 0);
        }
    }

    /// <summary>Searches from Gram vectors of [Y y; y' 1], which it overwrites.</summary>
    public static int[] Search(WeightedGraph q, MatrixView factor)
    {
        // With y_i = [i ~ n] for "i is in the part of node n": 2 y_i y_j = [i ~ n] + [j ~ n] + [i ~ j] - 1.
        int last = q.Nodes;
        var edges = new List<Edge>();
        foreach ((int i, int j, double weight) in q.Edges)
        {
            edges.Add(new(i, last, weight));
            if (i != j)
            {
                edges.AddRange(new(j, last, weight), new(i, j, weight));
            }
        }

        // The vectors of 2y - 1.
        for (int j = 0; j < factor.Columns; j++)
        {
            for (int i = 0; i < last; i++)
            {
                factor[i, j] = (2 * factor[i, j]) - factor[last, j];
            }
        }

        var search = new PartitionSearch(new WeightedGraph(last + 1, [.. edges]).Adjacency(), 2);
        int[] part = search.Run(factor, 2 * PartitionSearch.TypicalWeight(q.Edges));
        return Array.ConvertAll(part[..last], own => own == part[last] ? 1 : 0);
    }

    protected override Assignment Round(MatrixView factor)
    {
        int[] y = Search(_q, factor);
        return new(y, _q.Edges.Sum(edge => (edge.From == edge.To ? 1 : 2) * edge.Weight * y[edge.From] * y[edge.To]));
    }
}
