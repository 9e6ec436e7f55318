namespace NativeSdp;

/// <summary>The heaviest cut of a graph: max ⟨L, X⟩ / 4 with a unit diagonal, for the Laplacian L.</summary>
internal sealed class MaxCut : Relaxation
{
    private readonly WeightedGraph _graph;

    public MaxCut(WeightedGraph graph)
        : base(graph.Nodes, ObjectiveSense.Maximize)
    {
        _graph = graph;
        var objective = new List<Entry>(3 * graph.Edges.Length);
        foreach ((int i, int j, double weight) in graph.Edges)
        {
            if (i != j)
            {
                objective.AddRange(new(0, i, weight / 4), new(0, j, weight / 4), new(0, i, j, -weight / 4));
            }
        }

        Problem.SetObjective([.. objective]);
        for (int node = 0; node < Order; node++)
        {
            FixEntry(node, node, 1);
        }
    }

    /// <summary>Each node's side, 0 or 1.</summary>
    protected override Assignment Round(MatrixView factor)
    {
        int[] side =
            new PartitionSearch(_graph.Adjacency(), 2).Run(factor, PartitionSearch.TypicalWeight(_graph.Edges));
        return new(side, _graph.Edges.Sum(edge => side[edge.From] != side[edge.To] ? edge.Weight : 0));
    }
}
