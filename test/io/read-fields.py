"""Opens field files with VTK and meshio, and prints what they hold as JSON."""

import json
import sys

import meshio
from vtkmodules.vtkIOXML import vtkXMLUnstructuredGridReader


def by_vtk(path):
    reader = vtkXMLUnstructuredGridReader()
    reader.SetFileName(path)
    reader.Update()
    grid = reader.GetOutput()
    return [grid.GetNumberOfPoints(), grid.GetNumberOfCells(), grid.GetBounds()[0], grid.GetPointData().GetArray("pressure").GetRange()[1]]


def by_meshio(path):
    mesh = meshio.read(path, "vtu" if path.endswith(".vtu") else "tecplot")
    return [len(mesh.points), len(mesh.cells[0].data), mesh.points[:, 0].min(), mesh.point_data["pressure"].max()]


print(json.dumps([read(path) for path in sys.argv[1:] for read in ([by_vtk, by_meshio] if path.endswith(".vtu") else [by_meshio])]))
