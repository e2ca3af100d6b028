"""The HTTP service. It checks requests and asks Neo4j; all numerical work goes to the workers.

app, routes/                 the application, and a module for each resource
page/                        the web page
prefix, access, body_limit   where it is served, who may ask, and how much they may send
parameters, bodies           what requests carry; a body waits on disk for its turn
uploads                      the bodies that bring a network
json_bodies                  those of `job_requests` and `edit_requests`
annex                        child processes that read what may be large
problems, examples           errors as answers; the examples of the API's document
dispatch, sweeper            handing jobs to the workers, and again if they are lost or stuck
"""
